#include "symbolic/latex_names.hpp"

#include <algorithm>
#include <array>
#include <cctype>

namespace pop {
namespace {

struct Greek {
  std::string_view letter, command;
};

constexpr std::array<Greek, 36> greek{{
    {"α", "alpha"}, {"β", "beta"},  {"γ", "gamma"},   {"δ", "delta"},  {"ε", "varepsilon"}, {"ϵ", "epsilon"},
    {"ζ", "zeta"},  {"η", "eta"},   {"θ", "theta"},   {"ι", "iota"},   {"κ", "kappa"},      {"λ", "lambda"},
    {"μ", "mu"},    {"ν", "nu"},    {"ξ", "xi"},      {"π", "pi"},     {"ρ", "rho"},        {"σ", "sigma"},
    {"τ", "tau"},   {"ϕ", "phi"},   {"υ", "upsilon"}, {"φ", "varphi"}, {"χ", "chi"},        {"ψ", "psi"},
    {"ω", "omega"}, {"Γ", "Gamma"}, {"Δ", "Delta"},   {"Θ", "Theta"},  {"Λ", "Lambda"},     {"Ξ", "Xi"},
    {"Π", "Pi"},    {"Σ", "Sigma"}, {"Φ", "Phi"},     {"Ψ", "Psi"},    {"Ω", "Omega"},      {"ς", "varsigma"},
}};

std::string word(std::string_view letters) {
  for (const auto& [letter, command] : greek)
    if (letters == letter || letters == command) return "\\" + std::string(command);
  const bool digits =
      std::ranges::all_of(letters, [](char c) { return std::isdigit(static_cast<unsigned char>(c)) || c == ','; });
  if (digits || (letters.size() == 1 && letters != "_")) return std::string(letters);
  // Accented letters are valid only in text mode, and Greek ones only outside it.
  std::string result, run;
  const auto end_run = [&] {
    if (!run.empty()) result += "\\textit{" + run + "}";
    run.clear();
  };
  while (!letters.empty()) {
    const auto* found =
        std::ranges::find_if(greek, [&](const Greek& entry) { return letters.starts_with(entry.letter); });
    if (found != greek.end()) {
      end_run();
      result += "{\\" + std::string(found->command) + "}";
    } else {
      run += letters[0] == '_' ? std::string("\\_") : std::string(1, letters[0]);
    }
    letters.remove_prefix(found != greek.end() ? found->letter.size() : 1);
  }
  end_run();
  return result;
}

} // namespace

std::string latex_name(std::string_view name) {
  if (name.starts_with("eq(")) return latex_name(name.substr(3, name.size() - 4)) + "^{*}";
  if (name.ends_with("(0)")) return latex_name(name.substr(0, name.size() - 3)) + "(0)";
  if (const auto open = name.find('['); open != std::string_view::npos)
    return word(name.substr(0, open)) + "_{" + std::string(name.substr(open + 1, name.size() - open - 2)) + "}";
  if (const auto bar = name.find('_'); bar != std::string_view::npos && bar > 0 && bar + 1 < name.size())
    return word(name.substr(0, bar)) + "_{" + word(name.substr(bar + 1)) + "}";
  const std::size_t digits = name.find_last_not_of("0123456789") + 1;
  if (digits == 0 || digits == name.size()) return word(name);
  return word(name.substr(0, digits)) + "_{" + std::string(name.substr(digits)) + "}";
}

} // namespace pop
