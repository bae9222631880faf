"""The methods, evaluated word for word at high precision, sharing no code with `core`.

Slow on purpose: dictionaries, loops, and every sub-hyperedge listed. `loans` is a list of
`(lender, borrower, amount)`.
"""

import statistics
from collections import Counter, defaultdict
from itertools import combinations

import mpmath
import networkx as nx

mp = mpmath.MPContext()
mp.dps = 160
TIE = mp.mpf("1e-9")


class Month:
    def __init__(self, loans):
        self.W = defaultdict(lambda: defaultdict(mp.mpf))
        for lender, borrower, amount in loans:
            if amount > 0:
                self.W[borrower][lender] += mp.mpf(amount)
        self.H = defaultdict(lambda: defaultdict(mp.mpf))
        self.L = defaultdict(mp.mpf)
        for debts in self.W.values():
            for lender, amount in debts.items():
                self.H[frozenset(debts)][lender] += amount
                self.L[lender] += amount
        self.lenders = sorted(self.L)
        self.total = mp.fsum(self.L.values())

    def credit(self, edges):
        return mp.fsum(amount for edge in edges for amount in self.H[edge].values())

    def uplift_order(self):
        shared = [edge for edge in self.H if len(edge) > 1]
        for order in range(2, max(map(len, shared), default=0) + 1):
            if 5 * self.credit(e for e in shared if len(e) <= order) >= 4 * self.credit(shared):
                return order
        return None

    def modal_size(self):
        counts = Counter(len(debts) for debts in self.W.values() if len(debts) > 1)
        return min(counts, key=lambda size: (-counts[size], size), default=None)

    def main_component(self, smallest=1, largest=float("inf")):
        """Its lenders and hyperedges. Both are empty if there is none."""
        edges = [edge for edge in self.H if smallest <= len(edge) <= largest]
        graph = nx.Graph(pair for edge in edges for pair in combinations(edge, 2))
        groups = sorted(map(sorted, nx.connected_components(graph)))
        parts = [(group, [e for e in edges if e <= set(group)]) for group in groups]
        return max(parts, key=lambda part: self.credit(part[1]), default=([], []))

    def ranking(self, metric, order=None):
        """Scores and ranks by lender, or `None` where the metric has no component."""
        ahead = None
        if metric == "BIP_degree":
            scores = {i: mp.mpf(sum(i in debts for debts in self.W.values())) for i in self.L}
        elif metric == "BIP_strength":
            scores = dict(self.L)
        else:
            smallest = 1 if metric.startswith(("ONE", "HIP_TH")) else 2
            largest = order if "uplift" in metric else float("inf")
            lenders, edges = self.main_component(smallest, largest)
            if not lenders:
                return None
            if "_HE_" in metric:
                found, ahead = self._h_eigenvector(lenders, edges, order, metric)
            elif metric == "HIP_vec_cent":
                found = _vectorial(lenders, edges)
            elif metric == "ONE_eigenvector":
                found = self._eigenvector(lenders)
            else:
                found = self._node_edge(lenders, edges, metric.removeprefix("HIP_TH_"))
            total = mp.fsum(found[i] for i in lenders)
            scores = {i: found[i] / total if i in found else mp.zero for i in self.lenders}
        ahead = ahead or (lambda j, i: _exceeds(scores[j], scores[i]))
        return scores, {i: 1 + sum(ahead(j, i) for j in scores) for i in scores}

    def listed(self, ranks):
        # Credit is compared to twelve digits, since a test's own amounts are rounded.
        return tuple(sorted(ranks, key=lambda i: (ranks[i], -float(mp.nstr(self.L[i], 12)), i)))

    def _eigenvector(self, lenders):
        rows = {i: defaultdict(mp.mpf) for i in lenders}
        for debts in self.W.values():
            for i in debts.keys() & rows:
                for j in debts:
                    rows[i][j] += debts[i] * debts[j]
        return solve(
            lambda x: {i: mp.fsum(a * x[j] for j, a in rows[i].items()) for i in lenders}, lenders
        )

    def _node_edge(self, lenders, edges, variant):
        shares = {e: {i: amount / self.total for i, amount in self.H[e].items()} for e in edges}
        combine = {
            "lin": lambda b, x: mp.fsum(b[i] * x[i] for i in b),
            "logexp": lambda b, x: mp.exp(mp.fsum(b[i] * mp.log(x[i]) for i in b)),
            "max": lambda b, x: mp.root(mp.fsum(b[i] * x[i] ** 10 for i in b), 10),
        }[variant]

        def step(x):
            y = {e: combine(shares[e], x) for e in edges}
            sums = {i: mp.fsum(shares[e][i] * y[e] for e in edges if i in e) for i in lenders}
            return {i: mp.sqrt(sums[i]) for i in sums} if variant == "logexp" else sums

        return solve(step, lenders)

    def _h_eigenvector(self, lenders, edges, p, metric):
        adjusted = metric.endswith("adj")
        unit = statistics.median(a for debts in self.W.values() for a in debts.values())
        star = [None] if any(len(edge) < p for edge in edges) else []
        weights = {e: 1 if adjusted else self.credit([e]) for e in edges}

        def terms(c):
            for edge in edges:
                z = {j: c[j] * self.H[edge][j] / unit if adjusted else c[j] for j in edge}
                for part in combinations(edge, min(p, len(edge))):
                    term = weights[edge] * mp.fprod(z[j] for j in part)
                    if (k := len(part)) < p:
                        term *= mp.factorial(k) / mp.factorial(p) * c[None] ** (p - k)
                    yield part, term

        def step(c):
            sums = defaultdict(mp.mpf)
            for part, term in terms(c):
                for i in part:
                    sums[i] += term
                if len(part) < p:
                    sums[None] += (p - len(part)) * term
            return {i: mp.root(sums[i], p) for i in c}

        c = solve(step, lenders + star)
        found = list(terms(c))

        def own(i, j):
            return mp.fsum(term for part, term in found if i in part and j not in part)

        return c, (lambda j, i: _exceeds(own(j, i), own(i, j))) if "uplift" in metric else None

    def debtrank(self, levels, channel="hypergraph", transmission=1, most=100_000):
        """Direct and total impact, rounds, and the final distress."""
        groups = list((self.H if channel == "hypergraph" else self.W).values())
        h = {i: mp.mpf(levels.get(i, 0)) for i in self.lenders}
        fresh, direct, rounds = dict(h), self._affected(h), 0
        while rounds < most and (not rounds or self._affected(fresh) > TIE * direct):
            hit = defaultdict(mp.mpf)
            for group in groups:
                g = mp.fsum(group[i] * fresh[i] for i in group) / mp.fsum(group.values())
                for i in group:
                    hit[i] += group[i] * g / self.L[i]
            after = {i: min(1, h[i] + transmission * (1 - h[i]) * hit[i]) for i in h}
            h, fresh, rounds = after, {i: after[i] - h[i] for i in h}, rounds + 1
        return direct, self._affected(h), rounds, h

    def _affected(self, distress):
        return mp.fsum(distress[i] * self.L[i] for i in distress) / self.total


def _exceeds(one, other):
    return one - other > TIE * one


def _vectorial(lenders, edges):
    # Each hyperedge meets itself too, which moves the eigenvalues and not the eigenvectors.
    meets = {e: [f for f in edges if e & f] for e in edges}
    c = solve(lambda c: {e: mp.fsum(c[f] for f in meets[e]) for e in edges}, edges)
    return {i: mp.fsum(c[e] / len(e) for e in edges if i in e) for i in lenders}


def solve(step, keys):
    """The positive `x` with `x ∝ step(x)` and sum 1, by Newton's method on finite differences.

    There is only one such `x`, so a correction below 1e-30 certifies it however it was reached.
    Parts of a network coupled more weakly than 1e-80 would need more digits.
    """

    def residual(point):
        x = dict(zip(keys, map(mp.exp, point[:-1]), strict=True))
        total = mp.fsum(x.values())
        after = step({key: value / total for key, value in x.items()})
        ratios = [mp.log(after[key] / x[key] * total) - point[-1] for key in keys]
        return [*ratios, mp.log(total)]

    point, nudge = [mp.zero] * (len(keys) + 1), mp.mpf(10) ** (-mp.dps // 2)
    for _ in range(20):
        point = [a + b for a, b in zip(point[:-1], residual(point), strict=False)] + [mp.zero]
    for turn in range(500):
        now = residual(point)
        nudged = (residual([*point[:n], a + nudge, *point[n + 1 :]]) for n, a in enumerate(point))
        columns = [[(a - b) / nudge for a, b in zip(one, now, strict=True)] for one in nudged]
        correction = _eliminate([[*row, b] for *row, b in zip(*columns, now, strict=True)])
        size = max(map(abs, correction))
        if size < mp.mpf("1e-30"):
            return dict(zip(keys, map(mp.exp, point[:-1]), strict=True))
        shrink = min(1, (5 + turn) / size)
        point = [a - shrink * b for a, b in zip(point, correction, strict=True)]
    raise ArithmeticError("The literal evaluation did not converge.")


def _eliminate(rows):
    for n in range(len(rows)):
        best = max(range(n, len(rows)), key=lambda r, n=n: abs(rows[r][n]))
        rows[n], rows[best] = rows[best], rows[n]
        rows[n] = [a / rows[n][n] for a in rows[n]]
        for r, row in enumerate(rows):
            if r != n and row[n]:
                rows[r] = [a - row[n] * b for a, b in zip(row, rows[n], strict=True)]
    return [row[-1] for row in rows]
