// What a page needs to draw a figure again for other values of its parameters.
#pragma once

#include "model/system.hpp"

namespace pop::figure {

struct Slider {
  Expr parameter;
  double low = 0, high = 1, step = 0.01;
};

struct Live {
  enum class Kind { Phase, Time, Cobweb };

  Kind kind = Kind::Phase;
  System system;                  ///< with its parameters as symbols
  std::vector<double> values;     ///< of the parameters
  std::vector<std::size_t> shown; ///< the states that are drawn
  /// Those of `for`, or one chosen for a model with none. Empty for the model's own, which may follow a slider.
  std::vector<std::vector<double>> starts;
  double from = 0, to = 0;
  bool fixed_x = false, fixed_y = false; ///< the user set that window, so it does not grow

  bool wanted = false; ///< the user asked for it
  std::vector<Slider> sliders;
};

struct SliderRequest {
  std::string name;
  std::optional<double> low, high;
};

/// The same, wanted, and with these sliders; with none named, one for each of the first few parameters.
/// Throws Error for a name that is no parameter of the equations.
Live with_sliders(Live live, const std::vector<SliderRequest>& requests);

} // namespace pop::figure
