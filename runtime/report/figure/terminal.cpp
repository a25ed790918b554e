#include "report/figure/terminal.hpp"

#include "report/encoding.hpp"

#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <unordered_map>

namespace pop::figure {
namespace {

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

bool input_within(int milliseconds) {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  return poll(&input, 1, milliseconds) > 0;
}

/// Asks for the terminal's attributes, among which 4 means sixel. Nothing if asking would swallow the user's typing.
std::optional<bool> ask_for_sixel() {
  termios saved{};
  if (tcgetpgrp(STDIN_FILENO) != getpgrp() || tcgetattr(STDIN_FILENO, &saved) != 0) return false;
  if (input_within(0)) return std::nullopt;
  termios raw = saved;
  raw.c_lflag &= ~(ICANON | ECHO);
  tcsetattr(STDIN_FILENO, TCSANOW, &raw);
  std::fputs("\x1b[c", stdout);
  std::fflush(stdout);
  std::string answer;
  char c = 0;
  while (c != 'c' && input_within(250) && read(STDIN_FILENO, &c, 1) == 1) answer += c == 'c' ? ';' : c;
  tcsetattr(STDIN_FILENO, TCSANOW, &saved);
  return answer.find(";4;") != std::string::npos;
}

Graphics graphics_of_terminal() {
  const std::string wish = environment("POP_GRAPHICS"), term = environment("TERM");
  if (wish == "kitty") return Graphics::Kitty;
  if (wish == "sixel") return Graphics::Sixel;
  if (wish == "text" || !isatty(STDOUT_FILENO) || term.empty() || term == "dumb") return Graphics::Characters;
  const auto named = [&](const char* part) { return term.find(part) != std::string::npos; };
  // A multiplexer inherits the variables of the terminal around it, but does not pass its pictures on.
  const bool direct = !named("tmux") && !named("screen");
  if (named("kitty") || named("ghostty") || (direct && !environment("KITTY_WINDOW_ID").empty())) return Graphics::Kitty;
  static std::optional<bool> sixel;
  if (named("sixel") || named("foot") || named("mlterm")) sixel = true;
  if (!sixel) sixel = ask_for_sixel();
  return sixel.value_or(false) ? Graphics::Sixel : Graphics::Characters;
}

int channel(Rgb colour, int index) { return static_cast<int>(colour >> (16 - 8 * index) & 255); }

/// The commonest colours, and each pixel as the index of the nearest.
std::pair<std::vector<Rgb>, std::vector<int>> indexed(const Pixels& pixels) {
  constexpr std::size_t registers = 255;
  std::map<Rgb, int> counts;
  for (const Rgb pixel : pixels.rows) ++counts[pixel];
  std::vector<Rgb> palette;
  for (const auto& [colour, count] : counts) palette.push_back(colour);
  std::ranges::sort(palette, std::greater{}, [&](Rgb colour) { return counts[colour]; });
  palette.resize(std::min(palette.size(), registers));
  std::unordered_map<Rgb, int> nearest;
  for (const auto& entry : counts) {
    const auto distance = [&](Rgb other) {
      int sum = 0;
      for (int k = 0; k < 3; ++k) sum += std::abs(channel(entry.first, k) - channel(other, k));
      return sum;
    };
    nearest[entry.first] = static_cast<int>(std::ranges::min_element(palette, {}, distance) - palette.begin());
  }
  std::vector<int> indices;
  for (const Rgb pixel : pixels.rows) indices.push_back(nearest[pixel]);
  return {palette, indices};
}

std::string run_lengths(const std::string& sixels) {
  std::string out;
  for (std::size_t from = 0; from < sixels.size();) {
    const std::size_t to = std::min(sixels.find_first_not_of(sixels[from], from), sixels.size());
    out += to - from > 3 ? '!' + std::to_string(to - from) + sixels[from] : sixels.substr(from, to - from);
    from = to;
  }
  return out;
}

} // namespace

Terminal detect_terminal(bool colour) {
  winsize size{};
  const bool known = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  return {graphics_of_terminal(), known ? size.ws_col : 80, colour};
}

std::string to_kitty(const std::string& png, int columns) {
  constexpr std::size_t chunk = 4096;
  const std::string data = base64(png);
  std::string out;
  for (std::size_t at = 0; at < data.size(); at += chunk) {
    out += at == 0 ? "\x1b_Ga=T,f=100,q=2,c=" + std::to_string(columns) + ',' : "\x1b_G";
    out += (at + chunk < data.size() ? "m=1;" : "m=0;") + data.substr(at, chunk) + "\x1b\\";
  }
  return out + '\n';
}

std::string to_sixel(const Pixels& pixels) {
  const auto [palette, indices] = indexed(pixels);
  std::string out = "\x1bPq\"1;1;" + std::to_string(pixels.width) + ';' + std::to_string(pixels.height);
  for (std::size_t i = 0; i < palette.size(); ++i) {
    out += '#' + std::to_string(i) + ";2";
    for (int k = 0; k < 3; ++k) out += ';' + std::to_string((channel(palette[i], k) * 100 + 127) / 255);
  }
  for (int top = 0; top < pixels.height; top += 6) {
    std::map<int, std::string> passes;
    for (int y = top; y < std::min(top + 6, pixels.height); ++y)
      for (int x = 0; x < pixels.width; ++x) {
        char& sixel = passes.try_emplace(indices[y * pixels.width + x], pixels.width, '?').first->second[x];
        sixel = static_cast<char>(sixel + (1 << (y - top)));
      }
    for (const auto& [colour, sixels] : passes) out += '#' + std::to_string(colour) + run_lengths(sixels) + '$';
    out += '-';
  }
  return out + "\x1b\\\n";
}

} // namespace pop::figure
