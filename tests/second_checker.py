"""A second checker of certificates, written from docs/certificates.md alone.

It shares no code with the product and has no budget of work. A real power is exact where it is
plainly rational, and otherwise good to about 100 digits.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from fractions import Fraction as F
from itertools import combinations, product
from math import comb, factorial, inf, isqrt, prod


class Untrue(Exception):
    """The evidence does not prove the claim."""


class Malformed(Exception):
    """A rule of form is broken."""


def verdict(certificate: dict) -> int:
    """Return 0 if the certificate holds, 1 if it is false and 2 if it is malformed."""
    try:
        check(certificate)
    except Untrue:
        return 1
    except Malformed:
        return 2
    return 0


def check(record):
    """Raise Untrue or Malformed unless the certificate holds."""
    whole(get(record, "schema"), 1, 1)
    kinds = {"extreme": extreme, "connectivity": connectivity, "scan": scan}
    kinds[choice(record.get("kind", "extreme"), kinds)](record)


def need(condition):
    if not condition:
        raise Untrue


# Rules of form


def form(condition):
    if not condition:
        raise Malformed


def get(record, key):
    form(isinstance(record, dict) and key in record)
    return record[key]


def choice(value, names):
    form(isinstance(value, str) and value in names)
    return value


def flag(value):
    form(isinstance(value, bool))
    return value


def whole(value, low=None, high=None):
    form(type(value) is int and value.bit_length() <= 4096)
    form((low is None or low <= value) and (high is None or value <= high))
    return value


def fraction(value):
    if not isinstance(value, str):
        return F(whole(value))
    form(re.fullmatch(r"-?[0-9]{1,2000}(/(?!0+$)[0-9]{1,2001}|\.[0-9]{1,2000})?", value))
    return F(value)


def items(value, read=lambda item: item, size=None):
    form(isinstance(value, list) and size in (None, len(value)))
    return [read(item) for item in value]


def distinct(values):
    form(len(set(values)) == len(values))
    return values


def label(value):
    return value if isinstance(value, str) else str(whole(value))


def labels(value):
    return distinct(items(value, label))


def positions(value, count, size=None):
    form(value)
    return items(value, lambda v: whole(v, 0, count - 1), size)


def vector(value, vertices):
    return dict(zip(vertices, items(value, whole, len(vertices)), strict=True))


# Real powers, and polynomials in one variable (highest coefficient first)


def power(base, exponent):
    base, exponent = F(base), F(exponent)
    if base == 0 or (exponent.denominator == 1 and abs(exponent) < 1000):
        return base**exponent.numerator
    with localcontext(prec=110, Emax=10**15, Emin=-(10**15)):
        top, bottom = Decimal(base.numerator), Decimal(base.denominator)
        if exponent.denominator <= 64 and abs(exponent) < 1000:
            n = exponent.denominator
            guess = F(round(top ** (Decimal(1) / n)), round(bottom ** (Decimal(1) / n)))
            if guess**n == base:
                return guess**exponent.numerator
        return F((top / bottom) ** (Decimal(exponent.numerator) / exponent.denominator))


def at(poly, x):
    total = F(0)
    for coefficient in poly:
        total = total * x + coefficient
    return total


def derivative(poly):
    return [q * (len(poly) - 1 - j) for j, q in enumerate(poly[:-1])]


def sign(poly, low, high):
    """The sign that the polynomial has on the interval, or 0 if it has none."""
    middle = at(poly, (low + high) / 2)
    slope = at([abs(q) for q in derivative(poly)], max(abs(low), abs(high)))
    return (1 if middle > 0 else -1) if abs(middle) > slope * (high - low) / 2 else 0


def times(f, g):
    out = [F(0)] * (len(f) + len(g) - 1)
    for (i, x), (j, y) in product(enumerate(f), enumerate(g)):
        out[i + j] += x * y
    return out


def plus(f, g):
    size = max(len(f), len(g))
    f, g = ([0] * (size - len(h)) + list(h) for h in (f, g))
    return [x + y for x, y in zip(f, g, strict=True)]


def divide(f, g):
    quotient, rest = [], list(f)
    while len(rest) >= len(g):
        quotient.append(F(rest[0]) / g[0])
        for j, y in enumerate(g):
            rest[j] -= quotient[-1] * y
        del rest[0]
    return quotient, rest


def shifted(poly, x):
    out = [poly[0]]
    for coefficient in poly[1:]:
        out = plus(times(out, [1, x]), [coefficient])
    return out


@dataclass
class Root:
    poly: list
    low: F
    high: F

    def holds(self):
        crosses = self.low <= self.high and at(self.poly, self.low) * at(self.poly, self.high) <= 0
        return crosses and sign(derivative(self.poly), self.low, self.high) != 0

    def ends(self, s):
        return sorted((s * self.low, s * self.high))


def read_root(record):
    poly = items(get(record, "polynomial"), whole)
    low, high = items(get(record, "interval"), fraction, 2)
    form(2 <= len(poly) <= 513 and poly[0] > 0 and low <= high)
    root = Root(poly, low, high)
    need(root.holds())
    return root


def rational_root(value):
    return Root([value.denominator, -value.numerator], value, value)


def same_root(x, y):
    if x is None or y is None or x.poly != y.poly:
        return False
    return Root(x.poly, max(x.low, y.low), min(x.high, y.high)).holds()


# Polynomials in many variables: a sorted tuple of positions maps to its coefficient


def multiply(*factors):
    total = {(): 1}
    for factor in factors:
        out = defaultdict(int)
        for (m, x), (n, y) in product(total.items(), factor.items()):
            out[tuple(sorted(m + n))] += x * y
        total = out
    return total


def add(total, poly, scale):
    for monomial, coefficient in poly.items():
        total[monomial] += scale * coefficient


def value_of(poly, x):
    return sum((b * prod(x[i] for i in m) for m, b in poly.items()), F(0))


@dataclass
class Claim:
    """s (a D + c A) x^k ≤ μ ‖x‖_p^k, on edges that map to their weights."""

    vertices: list
    edges: dict
    k: int
    p: F
    a: F
    c: F
    s: int

    @property
    def nonnegative(self):
        return self.s * self.c >= 0 and not (self.k % 2 and self.s < 0 and self.p != self.k)

    @property
    def uniform(self):
        return all(len(e) == self.k for e in self.edges)

    @property
    def plain(self):
        return self.s == self.c == 1 and self.a == 0

    def degrees(self):
        return [sum((w for e, w in self.edges.items() if v in e), F(0)) for v in self.vertices]

    def within(self, vertices):
        edges = {e: w for e, w in self.edges.items() if set(e) <= set(vertices)}
        return replace(self, vertices=vertices, edges=edges)

    def closed(self, vertices):
        inside = set(vertices)
        touched = [set(e) for e in self.edges if inside.intersection(e)]
        return inside <= set(self.vertices) and all(e <= inside for e in touched)

    def adjacency(self):
        total = defaultdict(F)
        for edge, w in self.edges.items():
            places = [self.vertices.index(v) for v in edge]
            if len(edge) == self.k:
                words = {tuple(sorted(places)): 1}
            else:
                words = multiply(*[{(i,): 1 for i in places}] * self.k)
                words = {m: count for m, count in words.items() if len(set(m)) == len(edge)}
            add(total, words, w * len(edge) / sum(words.values()))
        return total

    def tensor(self):
        total = defaultdict(F, {(i,) * self.k: self.a * d for i, d in enumerate(self.degrees())})
        add(total, self.adjacency(), self.c)
        return total

    def pull(self, y):
        """y_i (A y^(k-1))_i for each position i."""
        out = [F(0)] * len(y)
        for monomial, b in self.adjacency().items():
            share = b * prod(y[i] for i in monomial) / self.k
            for i in monomial:
                out[i] += share
        return out


def orders(entry):
    return factorial(len(entry)) // prod(map(factorial, Counter(entry).values()))


class TensorClaim(Claim):
    """The same for a general tensor. Its `edges` map sorted tuples of k labels to the entries."""

    @property
    def nonnegative(self):
        return all(self.s * v > 0 for v in self.edges.values()) and not (self.k % 2 and self.s < 0)

    @property
    def plain(self):
        return self.s == 1 and self.nonnegative

    def adjacency(self):
        return {
            tuple(sorted(map(self.vertices.index, entry))): orders(entry) * v
            for entry, v in self.edges.items()
        }

    def tensor(self):
        return self.adjacency()


# Parts. Each kind raises unless it proves μ, and returns the root that it gives, if any.


def check_part(part, claim, default):
    kinds = TENSOR_KINDS if isinstance(claim, TensorClaim) else KINDS
    kind = kinds[choice(get(part, "kind"), kinds)]
    mu = claim.s * fraction(part["bound"]) if "bound" in part else default
    return mu, kind(part, claim, mu)


def together(mus, claim):
    top, gap = max(mus), claim.p - claim.k
    if len(mus) == 1 or top * gap <= 0:
        return top
    return top * power(
        sum(power(m / top, claim.p / gap) for m in mus if m * top > 0), gap / claim.p
    )


def check_parts(record, claim, default):
    """What the parts prove, the root that they give, and the μ of each vertex's part."""
    results, mu_at = [], {}
    for part in items(get(record, "parts")):
        vertices = labels(get(part, "vertices"))
        need(vertices and claim.closed(vertices) and not mu_at.keys() & set(vertices))
        results.append(check_part(part, claim.within(vertices), default))
        mu_at.update(dict.fromkeys(vertices, results[-1][0]))
    need(results and len(mu_at) == len(claim.vertices))
    best = max((r for _, r in results if r), key=lambda r: r.ends(claim.s)[0], default=None)
    if best and not all(same_root(r, best) or mu <= best.ends(claim.s)[0] for mu, r in results):
        best = None
    return together([mu for mu, _ in results], claim), best, mu_at


def squares(part, claim, mu):
    weighted, kind = part["kind"].startswith("weighted-"), part["kind"].removeprefix("weighted-")
    k, n, tensor = claim.k, len(claim.vertices), claim.tensor()
    level = whole(get(part, "level"), 0, 8)
    n += kind == "lifted"
    ball = {(i, i): 1 for i in range(n)}
    if kind == "squares":
        need(k % 2 == 0 and claim.p in (2, k))
        degree = k
        norm = {(i,) * k: 1 for i in range(n)} if claim.p == k else multiply(*[ball] * (k // 2))
    elif kind == "simplex":
        need(claim.p == 1 and claim.nonnegative)
        degree, norm = 2 * k, multiply(*[ball] * k)
        tensor = {tuple(sorted(m + m)): b for m, b in tensor.items()}
    else:
        need(claim.p == 2 and k % 2 and mu >= 0)
        degree, base = k + 1, ball
        tensor = {(*m, n - 1): b for m, b in tensor.items()}
        if weighted:
            base = dict.fromkeys(ball, F(k, k + 1)) | {(n - 1, n - 1): F(1, k + 1)}
        else:
            mu *= F(isqrt((k**k << 800) // (k + 1) ** (k + 1)), 1 << 400)
        norm = multiply(*[base] * (degree // 2))
    rest = defaultdict(F)
    add(rest, norm, mu)
    add(rest, tensor, -claim.s)
    rest, degree = multiply(rest, *[ball] * level), degree + 2 * level
    for block in items(get(part, "blocks")):
        monomials = items(get(block, "monomials"), lambda m: positions(m, n, degree // 2))
        rows = [items(row, whole, len(monomials)) for row in items(get(block, "squares"))]
        if weighted:
            weights = items(get(block, "weights"), fraction, len(rows))
            form(all(w >= 0 for w in weights))
        else:
            weights = [F(1, 4 ** whole(get(part, "shift"), 0, 4096))] * len(rows)
        for row, weight in zip(rows, weights, strict=True):
            inner = defaultdict(int)
            for monomial, coefficient in zip(monomials, row, strict=True):
                inner[tuple(monomial)] += coefficient
            add(rest, multiply(inner, inner), -weight)
    if not weighted:
        whole(get(part, "shift"), 0, 4096)
    spare, nonnegative = [rest[(i,) * degree] for i in range(n)], claim.nonnegative
    for monomial, b in rest.items():
        counts = Counter(monomial)
        if len(counts) > 1:
            one_sign = nonnegative or all(g % 2 == 0 for g in counts.values())
            for i, g in counts.items():
                spare[i] -= (max(-b, 0) if one_sign else abs(b)) * F(g, degree)
    need(min(spare) >= 0)


def positive(entries, claim):
    y = items(entries, whole, len(claim.vertices))
    need(min(y) > 0)
    return y


def means(part, claim, mu):
    need(claim.p == claim.k or (claim.p < claim.k and mu >= 0))
    y = positive(part.get("entries", [1] * len(claim.vertices)), claim)
    pull = replace(claim, edges={e: w for e, w in claim.edges.items() if len(e) > 1}).pull(y)
    for i, (v, d) in enumerate(zip(claim.vertices, claim.degrees(), strict=True)):
        first = claim.s * (claim.a * d + claim.c * claim.edges.get(frozenset([v]), 0))
        if claim.k % 2 and not claim.nonnegative:
            first = abs(first)
        need(first + abs(claim.c) * pull[i] / y[i] ** claim.k <= mu)


def holder(part, claim, mu):
    k, p = claim.k, claim.p
    need(claim.plain and p >= k)
    y = positive(get(part, "entries"), claim)
    pull, powers = claim.pull(y), [power(v, p) for v in y]
    worst = max(g / z for g, z in zip(pull, powers, strict=True)) * sum(powers)
    need(k / p * worst + (1 - k / p) * sum(pull) <= mu * power(sum(powers), k / p))


def comparison(part, claim, mu):
    k, n = claim.k, len(claim.vertices)
    need(claim.p == k or n == 1 or (claim.p < k and mu >= 0))
    y = positive(part.get("entries", [1] * n), claim)
    sizes = {
        entry: claim.s * v if k % 2 == 0 and len(set(entry)) == 1 else abs(v)
        for entry, v in claim.edges.items()
    }
    pull = replace(claim, edges=sizes).pull(y)
    need(all(g <= mu * v**k for g, v in zip(pull, y, strict=True)))


def frobenius(part, claim, mu):
    need(claim.p <= 2 and mu >= 0)
    need(sum(orders(entry) * v**2 for entry, v in claim.edges.items()) <= mu**2)


def degree_bound(part, claim, mu):
    need(claim.uniform and claim.p == 2 and claim.k >= 4)
    need(max(claim.a, abs(claim.c) / (claim.k - 1)) * max(claim.degrees()) <= mu)


def edge_means(part, claim, mu):
    need(claim.uniform and claim.p == 2)
    need((claim.a + abs(claim.c) * power(claim.k, 1 - F(claim.k, 2))) * max(claim.degrees()) <= mu)


def diagonal(part, claim, mu):
    need(claim.c == 0 and claim.nonnegative)
    need(together([claim.s * claim.a * d for d in claim.degrees()], claim) <= mu)


def characteristic(part, claim, mu):
    root, n = read_root(part), len(claim.vertices)
    low, high = root.ends(claim.s)
    need(claim.k == claim.p == 2 and high <= mu)
    # The mirror image of the characteristic polynomial is that of s T.
    poly = [q * claim.s**j for j, q in enumerate(root.poly)]
    matrix = [[F(0)] * n for _ in range(n)]
    for (i, j), b in claim.tensor().items():
        matrix[i][j] += claim.s * b / 2
        matrix[j][i] += claim.s * b / 2
    rest, work = [F(1)], [[0] * n for _ in range(n)]
    for step in range(1, n + 1):  # Faddeev–LeVerrier
        for i in range(n):
            work[i][i] += rest[-1]
        work = [[sum(r[m] * work[m][j] for m in range(n)) for j in range(n)] for r in matrix]
        rest.append(-sum(work[i][i] for i in range(n)) / step)
    need(not any(divide(rest, poly)[1]))
    while not any(divide(rest, poly)[1]):
        rest = divide(rest, poly)[0]
    need(min(shifted(rest, low)) > 0 and min(shifted(poly, high)) >= 0)
    return root


def check_odd(record, claim):
    odd = {claim.vertices[i] for i in positions(get(record, "odd"), len(claim.vertices))}
    need(claim.k % 2 == 0 and claim.uniform and all(len(e & odd) % 2 for e in claim.edges))


def perron(part, claim, mu):
    root, k = read_root(part), claim.k
    need(claim.p == k and claim.uniform and root.ends(claim.s)[1] <= mu)

    def number(value):
        poly = items(value, fraction)
        form(1 <= len(poly) < len(root.poly))
        need(sign(poly, root.low, root.high) > 0)
        return poly

    def reduced(factors):
        total = [1]
        for factor in factors:
            total = divide(times(total, factor), root.poly)[1]
        return total

    def equal(f, g):
        return not any(plus(f, [-q for q in g]))

    z, values = items(get(part, "powers"), number), {}
    places = positions(get(part, "classes"), len(z), len(claim.vertices))
    classes = dict(zip(claim.vertices, places, strict=True))
    for entry in items(get(part, "products")):
        key = tuple(sorted(positions(get(entry, "classes"), len(z), k)))
        form(key not in values)
        values[key] = number(get(entry, "value"))
        need(equal(reduced([values[key]] * k), reduced(z[i] for i in key)))
    if not claim.nonnegative:
        check_odd(part, claim)
    for v, d in zip(claim.vertices, claim.degrees(), strict=True):
        total = [0]
        for edge, w in claim.edges.items():
            if v in edge:
                key = tuple(sorted(classes[u] for u in edge))
                need(key in values)
                total = plus(total, times([abs(claim.c) * w], values[key]))
        need(equal(total, reduced([[claim.s, -claim.s * claim.a * d], z[classes[v]]])))
    return root


def read_sets(part, claim):
    """Map each of the part's sets of vertices to its label in the derived graph."""
    sets = items(get(part, "sets"), lambda s: distinct(positions(s, len(claim.vertices))))
    sets = distinct([frozenset(claim.vertices[i] for i in s) for s in sets])
    return {s: str(j) for j, s in enumerate(sets)}


def blow_up(part, claim, mu):
    sets, edges = read_sets(part, claim), {}
    need(claim.uniform and claim.p == claim.k and all(2 * len(s) == claim.k for s in sets))
    need(sorted(v for s in sets for v in s) == sorted(claim.vertices))
    for edge, w in claim.edges.items():
        pair = frozenset(j for s, j in sets.items() if s <= edge)
        need(len(pair) == 2)
        edges[pair] = w
    graph = replace(claim, vertices=list(sets.values()), edges=edges, k=2, p=F(2))
    proved, root, _ = check_parts(part, graph, mu)
    need(proved <= mu)
    return root


def flattening(part, claim, mu):
    sets, edges, k, n = read_sets(part, claim), {}, claim.k, len(claim.vertices)
    s, h = -1 if part.get("end") == "min" else 1, k // 2
    need(claim.uniform and claim.p == 2 and (s > 0 or k % 2 or claim.s * claim.c < 0))
    for edge, w in claim.edges.items():
        for side in map(frozenset, combinations(edge, h)):
            need(side in sets and edge - side in sets)
            edges[frozenset((sets[side], sets[edge - side]))] = w
    proved = check_parts(part, Claim(list(sets.values()), edges, 2, F(2), F(0), F(1), s), mu)[0]
    scale = k * power(F(comb(n, h) * comb(n, k - h), n**k), F(1, 2)) / comb(k, h)
    need(claim.a * max(claim.degrees()) + abs(claim.c) * max(proved, 0) * scale <= mu)


def interpolation(part, claim, mu):
    anchors = items(get(part, "anchors"), size=2)
    p1, p2 = (F(whole(get(anchor, "p"), 1, 64)) for anchor in anchors)
    need(claim.plain and p1 < claim.p < p2)
    mu1, mu2 = (check_parts(x, replace(claim, p=F(x["p"])), mu)[0] for x in anchors)
    theta = (1 / claim.p - 1 / p2) / (1 / p1 - 1 / p2)
    need(power(mu1, theta) * power(mu2, 1 - theta) <= mu)


def maximal_cliques(near, clique, candidates, done):
    if not candidates and not done:
        yield clique
    for v in sorted(candidates):
        yield from maximal_cliques(near, [*clique, v], candidates & near[v], done & near[v])
        candidates, done = candidates - {v}, done | {v}


def cliques(part, claim, mu):
    need(claim.uniform and claim.plain and claim.p == 1 and claim.edges)
    covers, k = [], claim.k
    for inner in items(get(part, "parts")):
        piece = claim.within(labels(get(inner, "vertices")))
        need(piece.edges and set(piece.vertices) <= set(claim.vertices))
        need(check_part(inner, piece, mu)[0] <= mu)
        covers.append(set(piece.vertices))
    near = {v: {u for e in claim.edges if v in e for u in e} - {v} for v in claim.vertices}
    for clique in maximal_cliques(near, [], set(near), set()):
        edges = claim.within(clique).edges
        used = set().union(*edges)
        if edges and not any(used <= cover for cover in covers):
            need(max(edges.values()) * k * comb(len(used), k) / len(used) ** k <= mu)


ENDS = {"max": 1, "min": -1}
SQUARES = {w + x: squares for w in ("", "weighted-") for x in ("squares", "lifted", "simplex")}
TENSOR_KINDS = SQUARES | {"comparison": comparison, "frobenius": frobenius, "holder": holder}
KINDS = SQUARES | {
    "means": means,
    "holder": holder,
    "degree": degree_bound,
    "edge-means": edge_means,
}
KINDS |= {"diagonal": diagonal, "characteristic": characteristic, "perron": perron}
KINDS |= {"blow-up": blow_up, "flattening": flattening}
KINDS |= {"interpolation": interpolation, "cliques": cliques}


# Whole certificates


def parameter(problem, name, low, high):
    value = get(problem, name)
    form(type(value) in (int, float) and low <= value <= high)
    if name + "_fraction" not in problem:
        return F(float(value))
    exact = fraction(problem[name + "_fraction"])
    form(low <= exact <= high and float(exact) == float(value))
    return exact


def read_norm_and_end(problem, k):
    eig, s = choice(get(problem, "eig"), ("H", "Z", "p")), ENDS[choice(get(problem, "end"), ENDS)]
    form(eig != "p" or (problem["type"] in ("adjacency", "given") and s > 0))
    p = parameter(problem, "p", 1, 1.7976931348623157e308) if eig == "p" else {"H": k, "Z": 2}[eig]
    return F(p), s


def read_tensor_claim(record, problem):
    tensor = get(record, "tensor")
    k, indices = whole(get(tensor, "order"), 2, 64), labels(get(tensor, "indices"))
    entries = distinct(items(get(tensor, "entries"), lambda e: tuple(sorted(items(e, label, k)))))
    values = items(get(tensor, "values"), fraction, len(entries))
    form(all(values) and all(set(entry) <= set(indices) for entry in entries))
    form(not flag(problem.get("lagrangian", False)))
    p, s = read_norm_and_end(problem, k)
    return TensorClaim(indices, dict(zip(entries, values, strict=True)), k, p, F(0), F(1), s)


def read_claim(record, problem):
    graph = get(record, "hypergraph")
    k = whole(get(graph, "order"), 2, 64)
    edges = distinct(items(get(graph, "edges"), lambda e: frozenset(labels(e))))
    weights = items(graph.get("weights", [1] * len(edges)), fraction, len(edges))
    form(all(1 <= len(e) <= k for e in edges) and all(w > 0 for w in weights))
    types = {"adjacency": (0, 1), "laplacian": (1, -1), "signless": (1, 1), "alpha": None}
    name = choice(get(problem, "type"), types)
    if name == "alpha":
        alpha = parameter(problem, "alpha", 0, 1)
        types[name] = (alpha, 1 - alpha)
    p, s = read_norm_and_end(problem, k)
    form(not flag(problem.get("lagrangian", False)) or p == 1)
    a, c = map(F, types[name])
    return Claim(sorted(set().union(*edges)), dict(zip(edges, weights, strict=True)), k, p, a, c, s)


def read_witness(record, claim):
    witness = get(record, "witness")
    x = vector(get(witness, "entries"), labels(get(witness, "vertices")))
    need(x.keys() <= set(claim.vertices) and any(x.values()))
    return [x.get(v, 0) for v in claim.vertices]


@dataclass
class Value:
    """What is known of one extreme. `attained` and `mu_at` are times s, as the parts' μ are."""

    claim: Claim
    low: F
    high: F
    root: Root | None
    attained: F
    mu_at: dict


def bracket(record, problem, claim):
    form(claim.edges)
    k, p, s = claim.k, claim.p, claim.s
    mu, x, checked = s * fraction(get(record, "bound")), read_witness(record, claim), claim
    if k % 2 and problem["eig"] == "H":
        need(claim.nonnegative)
        x = [abs(v) for v in x]
    elif k % 2:
        checked = replace(claim, s=1)
    proved, root, mu_at = check_parts(record, checked, mu)
    need(proved <= mu)
    attained = s * value_of(claim.tensor(), x) / power(sum(power(abs(v), p) for v in x), k / p)
    scale = F(s, k if problem.get("lagrangian") else 1)
    if attained == mu:
        root = rational_root(scale * mu)
    elif root:
        attained = max(attained, root.ends(s)[0])
    if "exact" in record:
        need(same_root(read_root(record["exact"]), root))
    return Value(claim, *sorted((scale * attained, scale * mu)), root, attained, mu_at)


def extreme(record):
    problem = get(record, "problem")
    read = read_tensor_claim if get(problem, "type") == "given" else read_claim
    bracket(record, problem, read(record, problem))


def connectivity(record):
    claim = read_claim(record, {"type": "laplacian", "eig": "H", "end": "min"})
    form(claim.edges)
    bound = fraction(get(record, "bound"))
    need(0 in read_witness(record, claim))
    if bound <= 0:
        return
    vertices = labels(get(record, "vertices"))
    need(sorted(vertices) == claim.vertices)
    claim, n = claim.within(vertices), len(vertices)
    for j, y in enumerate(items(get(record, "held"), lambda y: items(y, whole, n), n)):
        need(all(v == 0 if i == j else v > 0 for i, v in enumerate(y)))
        for v, pull, d in zip(y, claim.pull(y), claim.degrees(), strict=True):
            need(pull <= (d - bound) * v**claim.k)


def check_same(record, line, winner):
    k, p = line.claim.k, line.claim.p
    need(k == winner.claim.k)
    views, counts, sides = {}, [], []
    for name, value in (("line", line), ("winner", winner)):
        side = get(record, name)
        colours = vector(get(side, "colours"), labels(get(side, "vertices")))
        need(colours and value.claim.closed(colours))
        for v in set(value.claim.vertices) - colours.keys():
            need(p == k and value.mu_at[v] < value.attained)
        for v, colour in colours.items():
            view = defaultdict(F)
            for edge, w in value.claim.edges.items():
                if v in edge:
                    view[tuple(sorted(colours[u] for u in edge))] += w
            need(views.setdefault(colour, view) == view)
        counts.append(Counter(colours.values()))
        sides.append((side, value.claim.within(list(colours))))
    need(counts[0].keys() == counts[1].keys())
    if counts[0] == counts[1] and (p > k or max(counts[0].values()) == 1):
        return
    need(p == k)
    if not line.claim.nonnegative:
        for side, claim in sides:
            check_odd(side, claim)


def named(number, values):
    form(whole(number) in values)
    return values[number]


def check_winner(record, lines, values, lowest, tie):
    """Check the verdict of a scan or a group on its lines, and return its margin."""
    winner, margin = named(get(record, "winner"), values), fraction(get(record, "margin"))
    unique = flag(get(record, "unique"))
    form(margin >= 0)
    for line in lines:
        value = values[line["line"]]
        if tie in line:
            check_same(line[tie], value, winner)
        if value is winner:
            continue
        excess = winner.high - value.low if lowest else value.high - winner.low
        if tie in line or same_root(value.root, winner.root):
            excess = 0
        need(excess < 0 if unique else excess <= margin)
    return margin


def edges_at(edges):
    return Counter(v for e in edges for v in e)


def pendants(edges):
    count = edges_at(edges)
    return sum(sum(count[v] > 1 for v in e) == 1 for e in edges)


def matching(edges):
    if not edges:
        return 0
    first, *rest = edges
    return max(matching(rest), 1 + matching([e for e in rest if not e & first]))


def diameter(edges):
    vertices, distances = set().union(*edges), []
    for v in vertices:
        reached, steps = {v}, 0
        while reached != vertices:
            further = set().union(*(e for e in edges if e & reached))
            if further == reached:
                return None
            reached, steps = further, steps + 1
        distances.append(steps)
    return max(distances, default=None)


GROUP_KEYS = {
    "edges": len,
    "vertices": lambda edges: len(edges_at(edges)),
    "max-degree": lambda edges: max(edges_at(edges).values(), default=0),
    "pendants": pendants,
    "matching": matching,
    "diameter": diameter,
}


def check_groups(record, lines, values, lowest):
    names, members = get(record, "group_by"), defaultdict(list)
    several = isinstance(names, list)
    form(not several or len(names) >= 2)
    names = distinct(items(names if several else [names], lambda name: choice(name, GROUP_KEYS)))
    for line in lines:
        edges = list(values[line["line"]].claim.edges)
        members[tuple(GROUP_KEYS[name](edges) for name in names)].append(line)

    def read_value(group):
        value = get(group, "value") if several else [get(group, "value")]
        return tuple(items(value, lambda v: None if v is None else whole(v), len(names)))

    groups = items(get(record, "groups"))
    stated = [read_value(group) for group in groups]
    need(stated == sorted(members, key=lambda value: [inf if v is None else v for v in value]))
    for group, value in zip(groups, stated, strict=True):
        own = members[value]
        need(whole(get(group, "winner")) in [line["line"] for line in own])
        check_winner(group, own, values, lowest, "same_in_group")


def scan(record):
    problem, lines, values = get(record, "problem"), items(get(record, "lines")), {}
    for number, line in zip(
        distinct([whole(get(x, "line"), 0) for x in lines]), lines, strict=True
    ):
        claim = read_claim(line, problem)
        empty = Value(claim, F(0), F(0), rational_root(F(0)), F(0), {})
        values[number] = bracket(line, problem, claim) if claim.edges else empty

    lowest = flag(get(record, "lowest"))
    margin = check_winner(record, lines, values, lowest, "same")
    if "group_by" in record or "groups" in record:
        check_groups(record, lines, values, lowest)
    for gate in items(get(record, "gates")):
        at_most = choice(get(gate, "side"), ("at most", "at least")) == "at most"
        limit = read_root(get(gate, "limit"))
        outcome = choice(get(gate, "outcome"), ("passed", "broken", "open"))
        if outcome == "broken":
            value = named(get(gate, "line"), values)
            need(value.low > limit.high if at_most else value.high < limit.low)
        elif outcome == "passed":
            for value in values.values():
                excess = value.high - limit.low if at_most else limit.high - value.low
                need(same_root(value.root, limit) or excess <= margin)
