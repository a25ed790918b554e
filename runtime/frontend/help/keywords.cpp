#include "frontend/help/keywords.hpp"

namespace pop::help {

const std::vector<Keyword>& declarations() {
  static const std::vector<Keyword> table{
      {{"flow"}, "N' = r N (1 - N/K)", phrase("an equation of a flow; names side by side are multiplied")},
      {{"map"}, "N(t+1) = r N (1 - N)", phrase("an equation of a map, in discrete time")},
      {{"param"}, "param r = 0.5, K", phrase("parameters, which are positive; one with no value stays a symbol")},
      {{"param", "real"}, "param b : real = 0.015", phrase("a parameter of either sign")},
      {{"state", "real"}, "state x, y : real", phrase("states of either sign; the others are never negative")},
      {{"assume"}, "assume c > d", phrase("a fact about the parameters, for symbolic commands")},
      {{"let"}, "let h(x) = x/(b + x)", phrase("a function, or without brackets a named expression")},
      {{"init"}, "init x = 1, y = 2", phrase("the state at the start")},
      {{"arrays", "read"},
       "param A[1..n, 1..n] = read(\"A.csv\")",
       phrase("an array, from a file, a list or a formula")},
      {{"arrays", "sum", "prod"},
       "N[i in 1..n]' = …",
       phrase("an array of states; `sum(N[j] for j in 1..n)` and `prod` reduce")},
      {{"model"}, "model NAME { … }", phrase("define a model, and make it the current one")},
      {{"use"}, "use logistic", phrase("start afresh from a named model")},
      {{"import"}, "import \"file.pop\"", phrase("take the declarations and the named models of a file")},
  };
  return table;
}

const std::vector<Keyword>& clauses() {
  static const std::vector<Keyword> table{
      {{"symbolic"}, "symbolic equilibria", phrase("treat every parameter that `with` does not fix as a symbol")},
      {{"with"}, "with k = 5, x(0) = 2", phrase("other values, for this command only")},
      {{"for", "linspace", "logspace"},
       "for k in [1, 2], d in linspace(0, 1, 50)",
       phrase("repeat over the grid, last name fastest; `logspace(a, b, n)` takes the end values too")},
      {{"on"}, "on 0 < x < k", phrase("a region, or the window of a figure")},
      {{"at"}, "at x = 1, y = 0", phrase("the equilibrium nearest to this point")},
      {{"from", "to", "step"}, "from 0 to 10 step 0.1", phrase("a range of time or of a parameter")},
      {{"over"}, "over E", phrase("treat a parameter as an unknown")},
      {{"using"}, "using dopri5, tol = 1e-10", phrase("a method, and the command's options")},
      {{"into"}, "into \"out.csv\"", phrase("write .csv or .json; for a figure, .svg, .png or .pdf")},
  };
  return table;
}

const std::vector<Keyword>& prompt_words() {
  static const std::vector<Keyword> table{
      {{"show", "model"}, "show", phrase("show the current model")},
      {{"undo"}, "undo", phrase("take back the last declaration")},
      {{"reset"}, "reset", phrase("start afresh with no model")},
      {{"load"}, "load \"file.pop\"", phrase("run a file, and keep its model")},
      {{"save"}, "save \"file.pop\"", phrase("write this session as a script that gives the same results")},
      {{"models"}, "models", phrase("list the models of the standard library")},
      {{"help"}, "help TOPIC", phrase("describe a command, a keyword, a model or a function")},
      {{"explain"}, "explain CODE", phrase("explain an error or a warning")},
      {{"quit", "exit"}, "quit", phrase("leave; so does Ctrl-D")},
  };
  return table;
}

} // namespace pop::help
