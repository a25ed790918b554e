"""Reads an SVG figure back into the coordinates of its data."""
import re
from xml.etree import ElementTree

import numpy as np

SVG = "{http://www.w3.org/2000/svg}"


class Panel:
    def __init__(self, element):
        self.element = element
        self.left, self.top, self.right, self.bottom = map(float, element.get("data-frame").split())
        self.scales = [element.get(name).split() for name in ("data-x", "data-y")]
        self.x, self.y = ([float(end) for end in scale[:2]] for scale in self.scales)

    def data(self, x, y):
        shares = (x - self.left) / (self.right - self.left), (self.bottom - y) / (self.bottom - self.top)
        return [low * (high / low) ** share if "log" in scale else low + share * (high - low)
                for share, (low, high), scale in zip(shares, (self.x, self.y), self.scales)]

    def marked(self, role):
        return [node for node in self.element.iter() if set(role.split()) <= set(node.get("class", "").split())]

    def markers(self, role):
        circles = [group.find(SVG + "circle") for group in self.marked(role)]
        return np.array(sorted(self.data(float(circle.get("cx")), float(circle.get("cy"))) for circle in circles))

    def lines(self, role, filled=False):
        paths = [path for node in self.marked(role) for path in node.iter(SVG + "path")]
        return [np.array([self.data(*place) for place in places(part)])
                for path in paths if (path.get("fill") != "none") == filled for part in path.get("d").split("M")[1:]]

    def points(self, role):
        return np.concatenate(self.lines(role))


def places(part):
    x = y = 0
    for command, numbers in re.findall(r"([LHV])([^LHVZ]+)", "L" + part):
        values = [float(number) for number in numbers.split()]
        x, y = values if command == "L" else (values[0], y) if command == "H" else (x, values[0])
        yield x, y


class Drawing:
    def __init__(self, text):
        self.root = ElementTree.fromstring(text)
        self.panels = [Panel(group) for group in self.root.iter(SVG + "g") if group.get("class") == "panel"]
        self.panel = self.panels[0]

    def text_elements(self, role):
        return [text for group in self.root.iter(SVG + "g") if group.get("class") == role
                for text in group.iter(SVG + "text")]

    def texts(self, role):
        return ["".join(text.itertext()) for text in self.text_elements(role)]
