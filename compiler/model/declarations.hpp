// The declarations made so far, in any order and not yet checked. A copy is independent of the original, so a command
// applies `with` to a copy, and a statement that fails changes nothing.
#pragma once

#include "symbolic/rewrite.hpp"
#include "syntax/ast.hpp"

namespace pop::model {

/// Numbers read from a file, row by row.
struct Matrix {
  std::size_t rows = 0, columns = 0;
  Exprs entries;
};

/// A declaration, with what was settled when it was made.
struct Entry {
  std::shared_ptr<const syntax::Declaration> declaration;
  std::shared_ptr<const Matrix> matrix; ///< the file that `read` names
  std::optional<Expr> value;            ///< stands for the declaration's value
  std::size_t commands = 0;             ///< how many commands had run

  const syntax::Declaration* operator->() const { return declaration.get(); }
};

/// All that is declared of one name. Later entries override earlier ones; only arrays have several.
struct Meaning {
  std::vector<Entry> definitions; ///< equations, or a parameter, `let` or function
  std::vector<Entry> initial;
  std::vector<Entry> settings; ///< values from set(), which leave the declared sign alone
  std::optional<Entry> domain; ///< `state`
  std::size_t rank = 0;        ///< orders the states and parameters; a name declared again keeps its place
};

enum class Sort { State, Parameter, Let, Function };

class Declarations {
public:
  std::string name; ///< of the model

  /// Returns warnings. Throws Error for what no later declaration could mend, such as a file that cannot be read.
  std::vector<Diagnostic> declare(const syntax::Declare& statement);
  /// After a command, replacing a declaration is deliberate and gets no warning.
  void note_command() { ++commands_; }

  /// Another value for a parameter, a `let` name or an initial value, as `with` and `--set` give. It lasts until the
  /// name is declared again. Throws Error if the name is none of those.
  void set(const syntax::Binding& binding);
  /// The same, keyed by symbols such as `k`, `A[1,2]`, `x(0)` and `N[2](0)`: a grid point, or fitted values.
  void set(const Bindings& values);

  bool declares(const std::string& word) const;
  /// Of a name that has a definition. Whether `r = …` is a parameter depends on what else is declared.
  Sort sort_of(const Meaning& meaning) const;
  bool has_equations() const;
  bool empty() const { return meanings_.empty() && assumptions_.empty(); }
  /// The declared names.
  std::vector<std::string> names() const;

  const std::map<std::string, Meaning>& meanings() const { return meanings_; }
  const std::vector<Entry>& assumptions() const { return assumptions_; }

private:
  Entry make_entry(std::shared_ptr<const syntax::Declaration> declaration);
  void define(Entry entry, std::vector<Diagnostic>& warnings);
  void add_setting(Entry entry);

  std::map<std::string, Meaning> meanings_;
  std::vector<Entry> assumptions_;
  std::size_t count_ = 0, commands_ = 0, warned_ = 0;
};

/// The built-in functions and constants, then the functions of stdlib/functions.pop.
std::vector<std::string> built_in_names();

} // namespace pop::model
