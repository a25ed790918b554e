// What every `plot` command shares: its options, its window, and the way it hands over its figure.
#pragma once

#include "interpreter/command.hpp"
#include "report/figure/figure.hpp"

namespace pop::commands {

/// For Command::options: `title`, `size`, `log`, `xlabel`, `ylabel`, `states`, and then `more`.
std::vector<std::string_view> plot_options(std::initializer_list<std::string_view> more = {});

/// The positions of the states named by `using states = [x, z]`; empty without the option.
std::vector<std::size_t> chosen_states(const Request& request, const System& system);
/// The horizontal and the vertical state: the two chosen ones, else the first two.
std::array<std::size_t, 2> chosen_plane(const Request& request, const System& system);

/// Whether the condition gives `name` a constant upper or lower bound.
bool is_window(const Request& request, const Expr& condition, const Expr& name);
/// The horizontal and the vertical axis, with the ends that `on` gives them, and logarithmic if `using log` names them.
/// `log = x` and `log = y` mean the horizontal and the vertical axis, unless something in the figure has that name.
std::array<figure::Axis, 2> requested_axes(const Request& request, const Expr& across, const Expr& up);
/// For a vertical axis that several quantities share.
std::array<figure::Axis, 2> requested_axes(const Request& request, const Expr& across, const Exprs& up);

/// Applies `on` and the common options, and puts the figure in a report. The session shows it or writes it `into` a
/// file.
Outcome plotted(const Request& request, figure::Figure figure);

} // namespace pop::commands
