// map.pop as a plain loop.
//
//     logistic_map RATES FILE
#include <cstdio>

int main(int, char** arguments) {
  std::FILE* rates = std::fopen(arguments[1], "r");
  std::FILE* file = std::fopen(arguments[2], "w");
  std::fputs("rate,v\n", file);
  for (double rate = 0; std::fscanf(rates, "%lf", &rate) == 1;) {
    double v = 0.1;
    for (int generation = 0; generation < 10000; ++generation) v = rate * v * (1 - v);
    std::fprintf(file, "%.17g,%.17g\n", rate, v);
  }
  return std::fclose(file);
}
