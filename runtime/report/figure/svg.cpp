// SVG with its text as text. It has no ids, so a page can hold any number of figures.
#include "report/encoding.hpp"
#include "report/figure/drawing.hpp"

namespace pop::figure {
namespace {

std::string number(double value) { return script_number(std::round(value * 100) / 100 + 0.0); }
std::string pair(Point p) { return number(p.x) + ' ' + number(p.y); }
std::string attribute(const std::string& name, const std::string& value) { return ' ' + name + "=\"" + value + '"'; }

std::string hex(Rgb colour) {
  std::string digits = "#";
  for (int shift = 20; shift >= 0; shift -= 4) digits += "0123456789abcdef"[colour >> shift & 15];
  return digits;
}

std::string attributes(const Paint& paint) {
  std::string out = attribute("fill", paint.fill ? hex(*paint.fill) : "none");
  if (paint.stroke) out += attribute("stroke", hex(*paint.stroke)) + attribute("stroke-width", number(paint.width));
  std::string dashes;
  for (const double length : paint.dashes) dashes += (dashes.empty() ? "" : " ") + number(length);
  if (!dashes.empty()) out += attribute("stroke-dasharray", dashes);
  if (paint.opacity < 1) out += attribute("opacity", number(paint.opacity));
  return out;
}

std::string element(const Path& path) {
  std::string data;
  for (const Line& line : path.lines) {
    data += 'M' + pair(line.front());
    for (std::size_t i = 1; i < line.size(); ++i) {
      if (line[i].x == line[i - 1].x)
        data += 'V' + number(line[i].y);
      else if (line[i].y == line[i - 1].y)
        data += 'H' + number(line[i].x);
      else
        data += 'L' + pair(line[i]);
    }
    if (path.paint.fill) data += 'Z';
  }
  return data.empty() ? "" : "<path" + attributes(path.paint) + attribute("d", data) + "/>\n";
}

std::string element(const Circle& circle) {
  return "<circle" + attribute("cx", number(circle.centre.x)) + attribute("cy", number(circle.centre.y)) +
         attribute("r", number(circle.radius)) + attributes(circle.paint) + "/>\n";
}

std::string element(const Text& text) {
  if (text.runs.empty()) return "";
  std::string out = "<text" + attribute("x", number(text.at.x)) + attribute("y", number(text.at.y)) +
                    attribute("font-size", number(text.size)) + attribute("fill", hex(text.colour));
  if (text.anchor != Text::Anchor::Start)
    out += attribute("text-anchor", text.anchor == Text::Anchor::End ? "end" : "middle");
  if (text.upward) out += attribute("transform", "rotate(-90 " + pair(text.at) + ")");
  if (text.halo) out += R"( stroke="#fff" stroke-width="3" paint-order="stroke")";
  out += '>';
  bool raised = false;
  for (const Run& run : text.runs) {
    std::string style = run.italic ? attribute("font-style", "italic") : "";
    if (run.raised) style += attribute("font-size", number(raised_size * text.size));
    if (run.raised != raised) style += attribute("dy", number((raised ? 1 : -1) * raised_height * text.size));
    raised = run.raised;
    out += style.empty() ? escape_xml(run.text) : "<tspan" + style + '>' + escape_xml(run.text) + "</tspan>";
  }
  return out + "</text>\n";
}

std::string elements(const std::vector<Group>& groups) {
  std::string out;
  for (const Group& group : groups) {
    std::string body;
    for (const auto& shape : group.shapes) body += std::visit([](const auto& s) { return element(s); }, shape);
    if (!body.empty())
      out += "<g" + (group.role.empty() ? "" : attribute("class", escape_xml(group.role))) + ">\n" + body + "</g>\n";
  }
  return out;
}

std::string describe(const Scale& scale) {
  return script_number(scale.window.low) + ' ' + script_number(scale.window.high) + (scale.log ? " log" : "");
}

} // namespace

std::string to_svg(const Drawing& drawing) {
  const std::string size = attribute("width", number(drawing.width)) + attribute("height", number(drawing.height));
  std::string out =
      R"(<svg xmlns="http://www.w3.org/2000/svg" role="img")" +
      attribute("width", number(drawing.width * drawing.zoom)) +
      attribute("height", number(drawing.height * drawing.zoom)) +
      attribute("viewBox", "0 0 " + pair({drawing.width, drawing.height})) +
      R"( font-family="'DejaVu Sans', Verdana, sans-serif" stroke-linecap="round" stroke-linejoin="round">)" + "\n";
  const std::string& name = drawing.title.empty() ? drawing.description : drawing.title;
  if (!name.empty()) out += "<title>" + escape_xml(name) + "</title>\n";
  if (name != drawing.description && !drawing.description.empty())
    out += "<desc>" + escape_xml(drawing.description) + "</desc>\n";
  out += "<rect" + size + " fill=\"#fff\"/>\n";
  for (const auto& [view, groups] : drawing.panels) {
    const Box& frame = view.frame;
    out += "<g class=\"panel\"" +
           attribute("data-frame", pair({frame.left, frame.top}) + ' ' + pair({frame.right, frame.bottom})) +
           attribute("data-x", describe(view.x)) + attribute("data-y", describe(view.y)) + ">\n" + elements(groups) +
           "</g>\n";
  }
  return out + elements(drawing.surround) + "</svg>\n";
}

} // namespace pop::figure
