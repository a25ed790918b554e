"""Random models of two and three species, with the questions to ask of each."""
import random
from dataclasses import dataclass, field

GROWTH = ["{r}*{x}*(1 - {x}/{K})"] * 6 + [
    "{r}*{x}", "{r}*{x}*ln({K}/{x})", "{r}*{x}*(1 - ({x}/{K})^2)", "{r}*{x}*(1 - {x}/{K})*({x}/{A} - 1)",
    "{r} - {K}*{x}", "{r}*{x}*({K} - {x})/({K} + {A}*{x})", "{r}*{x}*(1 - {x}/{K}) - {A}/20"]
RESPONSES = ["{x}"] * 3 + ["{x}/({b} + {x})"] * 4 + [
    "{x}^2/({b} + {x}^2)", "{x}/({b} + {x}^2)", "(1 - exp(-{b}*{x}))", "{x}^1.5/({b} + {x}^1.5)", "sqrt({x})",
    "{x}/(1 + {b}*{x} + {w}*{y})", "{x}/({b}*{y} + {x})", "min({x}, {b})"]
DEATH = ["{d}*{y}"] * 3 + ["{d}*{y} + {m}*{y}^2"]


@dataclass
class Model:
    seed: int
    family: str = ""
    rates: dict = field(default_factory=dict)
    values: dict = field(default_factory=dict)
    is_map: bool = False
    symbolic: bool = False

    def __post_init__(self):
        self.random = random.Random(self.seed)
        build = self.random.choice(FAMILIES)
        self.family = build.__name__
        build(self)
        self.symbolic = self.random.random() < 0.25
        capped = self.random.sample(list(self.rates), 2)[:self.random.choice([1, 2])]
        self.box = " and ".join(f"{x} <= {self.number()}" for x in capped)
        if self.random.random() < 0.3:
            self.box = f"{' + '.join(self.rates)} <= {self.number()}*4"
        self.claims = [self.claim(), self.claim()]

    def number(self, spread=1.0):
        return f"{10 ** self.random.uniform(-spread, spread):.2g}"

    def parameter(self, stem, spread=0.6):
        name = f"{stem}{len(self.values)}"
        self.values[name] = self.number(spread)
        return name

    def fill(self, templates, **names):
        """One of the templates, with a new parameter for each name that is not given."""
        model = self

        class Names(dict):
            def __missing__(self, stem):
                return self.setdefault(stem, model.parameter(stem))

        return self.random.choice(templates).format_map(Names(names))

    def claim(self):
        """A condition that may well be true, or nearly so."""
        x, y = self.random.sample(list(self.rates), 2)
        a, b, c = self.number(), self.number(), self.number(2)
        return self.random.choice([
            f"({self.rates[x]}) <= {c}*(1 + {x})", f"({self.rates[x]}) + {a}*({self.rates[y]}) < {c}",
            f"{x}^2 + {a}*{y}^2 + {b} > {self.number(0.5)}*{x}*{y} + {x}", f"exp({a}*{x}) > {b}*{x}^2",
            f"{x} - {a} - {a}*ln({x}/{a}) + {b}*{y} >= {self.random.choice(['0', '1e-9'])}",
            f"{x}^3 + {y}^3 + 1 >= {self.random.choice(['3', '2.999', '3.0001'])}*{x}*{y}",
            f"sqrt({x}*{y}) + {a} > {b}*{x}*{y}/({x} + {y})", f"{x}*ln({x}) + {a} > {b}*min({x}, {y})",
            f"({x} - {c})^2*(1 + {y}) > {self.random.choice(['-1e-12', '1e-12'])}"])

    def declarations(self):
        left = "{}(t+1)" if self.is_map else "{}'"
        return ["param " + ", ".join(f"{name} = {value}" for name, value in self.values.items()),
                *(f"{left.format(x)} = {rate}" for x, rate in self.rates.items())]


def predation(model):
    response = model.fill(RESPONSES, x="x", y="y")
    model.rates = {"x": f"{model.fill(GROWTH, x='x')} - {model.parameter('a')}*y*{response}",
                   "y": f"2*{model.parameter('c')}*y*{response} - ({model.fill(DEATH, y='y')})/2"}


def leslie(model):
    model.rates = {"x": f"{model.fill(GROWTH, x='x')} - {model.parameter('a')}*y*{model.fill(RESPONSES[:8], x='x')}",
                   "y": model.fill(["{s}*y*(1 - y/({n}*x))", "{s}*y*(1 - y/({n} + x))"])}


def lotka_volterra(model, names="xy"):
    for x in names:
        terms = [model.fill(["{r}", "{r}", "-{d}/3"])]
        for y in names:
            terms.append(model.fill(["- {a}*{y}"] * 5 + [""] if x == y else ["- {b}*{y}/2", "+ {b}*{y}/2"], y=y))
        model.rates[x] = f"{x}*({' '.join(terms)})"


def three_species(model):
    lotka_volterra(model, "xyz")


def conservative(model):
    response = model.fill(RESPONSES[:8], x="x")
    model.rates = {"x": model.fill(["x*({a} - {b}*y)", "x*({a} - {b}*y/(1 + y))"]),
                   "y": f"y*(3*{model.parameter('c')}*{response} - {model.parameter('d')})"}


def mutualism(model):
    for x, y in ("xy", "yx"):
        model.rates[x] = f"{model.fill(GROWTH, x=x)} + {model.parameter('b')}*{x}*{model.fill(RESPONSES[:9], x=y)}"


def patches(model):
    flow = model.fill(["({s}*x - {m}*y)"])
    model.rates = {"x": f"{model.fill(GROWTH, x='x')} - {flow}", "y": f"{model.fill(GROWTH, x='y')} + {flow}"}


def food_chain(model):
    low, high = model.fill(RESPONSES[:8], x="x"), model.fill(RESPONSES[:8], x="y")
    model.rates = {"x": f"{model.fill(GROWTH[:8], x='x')} - {model.parameter('a')}*y*{low}",
                   "y": f"2*{model.parameter('c')}*y*{low} - z*{high} - ({model.fill(DEATH, y='y')})/3",
                   "z": f"{model.parameter('c')}*z*{high} - ({model.fill(DEATH, y='z')})/3"}


def epidemic(model):
    contact = model.fill(["{b}*x*y", "{b}*x*y/(1 + {k}*y)", "{b}*x*y^2", "{b}*x*y/(x + y + z)"])
    death, cure, loss = (model.parameter(stem) for stem in "mgw")
    model.rates = {"x": f"{model.parameter('L')} - {contact} - {death}*x/3 + {loss}*z",
                   "y": f"{contact} - ({death} + {cure})*y/3", "z": f"{cure}*y/3 - ({death}/3 + {loss})*z"}


def polynomial(model):
    for x in "xy":
        monomials = model.random.sample(["1", "x", "y", "x*y", "x^2", "y^2", "x^2*y", f"{x}^3"], 4)
        terms = (model.fill(["+ {a}*{m}"] * (1 if x in m else 5) + ["- {a}*{m}"], m=m) for m in monomials)
        model.rates[x] = " ".join(terms).lstrip("+ ")


def generations(model):
    model.is_map = True
    for x, y in ("xy", "yx"):
        model.rates[x] = model.fill(["{x}*exp({r} - {a}*{x} - {b}*{y}/3)", "3*{r}*{x}/(1 + {a}*{x} + {b}*{y}/3)",
                                     "{c}*{y}*(1 - exp(-{a}*{x}))", "{s}*{x}/3 + {r}*{y}/(1 + {y})"], x=x, y=y)


FAMILIES = [predation] * 5 + [lotka_volterra] * 2 + [
    leslie, three_species, conservative, mutualism, patches, food_chain, epidemic, polynomial, generations]
