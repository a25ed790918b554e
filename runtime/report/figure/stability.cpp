#include "report/figure/stability.hpp"

namespace pop::figure {

Layer equilibrium_layer(const equilibria::Equilibrium& equilibrium, Point place) {
  using equilibria::Stability;
  using equilibria::Type;
  const auto layer = [&](Shape shape, Phrase label, const std::string& role) {
    return Layer{Markers{{place}, shape}, std::move(label), "equilibrium " + role};
  };
  // In one dimension every hyperbolic point is a node, and nobody calls it so.
  const bool node = equilibrium.type == Type::Node && equilibrium.eigenvalues.size() > 1;
  const bool focus = equilibrium.type == Type::Focus;
  if (equilibrium.type == Type::Saddle) return layer(Shape::Half, phrase("saddle"), "saddle");
  if (equilibrium.type == Type::Centre) return layer(Shape::Target, phrase("centre"), "neutral");
  if (equilibrium.stability == Stability::AsymptoticallyStable)
    return layer(Shape::Disc,
                 node    ? phrase("stable node")
                 : focus ? phrase("stable focus")
                         : phrase("stable equilibrium"),
                 "stable");
  if (equilibrium.type == Type::Semistable) return layer(Shape::Half, phrase("semistable equilibrium"), "semistable");
  if (equilibrium.stability == Stability::Unstable)
    return layer(Shape::Ring,
                 node    ? phrase("unstable node")
                 : focus ? phrase("unstable focus")
                         : phrase("unstable equilibrium"),
                 "unstable");
  if (equilibrium.stability == Stability::Stable) return layer(Shape::Target, phrase("neutrally stable"), "neutral");
  return layer(Shape::Diamond, phrase("stability undecided"), "undecided");
}

} // namespace pop::figure
