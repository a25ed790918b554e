#include "frontend/xpp/options.hpp"

#include "support/decode.hpp"
#include "syntax/number.hpp"

namespace pop::xpp {
namespace {

void refuse_if_lacking(const std::string& name, const std::string& value) {
  if (value == "0") return;
  if (name == "fold") refuse_feature(name, phrase("states on a circle"));
  if (name == "poimap") refuse_feature(name, phrase("Poincaré sections"));
  if (name == "stoch") refuse_feature(name, phrase("noise"));
  if (name.starts_with("dll_")) refuse_feature(name, phrase("compiled libraries"));
}

mpq_class number_of(const std::string& name, const std::string& value, bool may_be_zero) {
  const auto number = syntax::exact_number(value);
  if (!number || (*number == 0 && !may_be_zero))
    fail("ode-syntax", phrase("`{}` is not a possible value of `{}`", value, name));
  return *number;
}

} // namespace

std::string Options::read(const Line& line, std::vector<Diagnostic>& warnings) {
  std::string others;
  for (const auto& [written, value] : read_pairs(line.body)) {
    const std::string name = fold_case(written);
    refuse_if_lacking(name, value);
    if (name == "total") {
      total_ = number_of(name, value, true);
    } else if (name == "dt") {
      step_ = number_of(name, value, false);
    } else if (name == "t0") {
      start_ = number_of(name, value, true);
    } else if (name == "njmp" || name == "nout") {
      stride_ = abs(number_of(name, value, false));
    } else if (name.starts_with("meth")) {
      // XPPAUT knows each method by its first character.
      method_ = fold_case(value + " ")[0];
      if (std::string_view("demragvbqsc582y").find(method_) == std::string_view::npos)
        fail("ode-syntax", phrase("`{}` is not a possible value of `{}`", value, name));
    } else {
      others += (others.empty() ? "" : ", ") + written + "=" + value;
      if ((name.starts_with("trans") || name == "range") && value != "0")
        warnings.push_back(warning(
            "ode-reading", phrase("`{}` has no effect in Pop, and is kept as a comment", written), {}, line.span));
    }
  }
  return others;
}

std::string Options::command(bool is_map) const {
  const mpq_class end = start_ + (step_ < 0 && !is_map ? -1 : 1) * abs(total_);
  const std::string range =
      "simulate" + (start_ == 0 ? "" : " from " + decimal_text(start_)) + " to " + decimal_text(end);
  if (is_map) return stride_ == 1 ? range : range + " step " + decimal_text(stride_);
  // A method of fixed step must keep its step to give the same numbers; the adaptive ones yield to Pop's.
  const char* fixed = method_ == 'r' ? "rk4" : method_ == 'e' ? "euler" : method_ == 'm' ? "heun" : nullptr;
  if (fixed) return range + " step " + decimal_text(abs(step_)) + " using " + fixed;
  return range + " step " + decimal_text(abs(step_) * stride_);
}

std::string decimal_text(const mpq_class& number) {
  mpz_class rest = number.get_den(), digits = abs(number.get_num()), scale;
  const mpz_class two = 2, five = 5, ten = 10;
  const std::size_t twos = mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), two.get_mpz_t());
  const std::size_t places =
      std::max<std::size_t>(twos, mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), five.get_mpz_t()));
  if (rest != 1) return number.get_str();
  mpz_pow_ui(scale.get_mpz_t(), ten.get_mpz_t(), places);
  std::string text = mpz_class(digits * scale / number.get_den()).get_str();
  constexpr std::size_t most_zeros = 6;
  const std::size_t zeros = text.size() - 1 - std::min(text.find_last_not_of('0'), text.size() - 1);
  if (places > text.size() + most_zeros) {
    text += "e-" + std::to_string(places);
  } else if (zeros > most_zeros) {
    text = text.substr(0, text.size() - zeros) + "e" + std::to_string(zeros);
  } else if (places > 0) {
    text.insert(0, places + 1 - std::min(places + 1, text.size()), '0');
    text.insert(text.size() - places, ".");
  }
  return number < 0 ? "-" + text : text;
}

} // namespace pop::xpp
