"""What the study's page and the README claim: each sentence's own words, and whether they hold.

A difference needs an interval that excludes equality. A claim of likeness is about the estimates.
"""

from report_numbers import Estimate, Results

SIZES = {
    "max-difference": [5, 20, 50, 200],
    "kinks": [5, 20, 50, 200],
    "sparse-recovery": [10, 20, 40, 80],
    "trimmed-fit": [5, 10, 20, 40],
}
FITS = ["sparse-recovery", "trimmed-fit"]
COUNTS = ["QPs", "evaluations"]
COSTS = [*COUNTS, "time"]
RIVALS = ["bdca", "pra", "classical-dca", "perturbed-dca", "bundle", "bfgs"]
PROFILED = ["one", "two", "all", "fast", *RIVALS]
PANELS = {family: number for number, family in enumerate(SIZES, 1)}
# Shares solved within this of each other are "about the same".
SAME_SHARE = 0.1

# The draws before Step 2 or rounding stops a run on `needle`, by the series of its figure.
DRAWS = {"tolerance $10^{-2}$": 5, "tolerance $10^{-4}$": 12, "tolerance $10^{-8}$": 24}
# One of the 24 intervals at 95% is expected to miss. The tolerances share their seeds, so misses
# tend to come together.
MOST_MISSES = 4

Claims = dict[str, bool]


def main_cells(results: Results, method: str, families: list[str], columns: list[str],
               sizes: slice = slice(None)) -> list[Estimate]:
    """Of the main comparison. Costs are ratios to `two`, or for its kin to `fast-two`."""
    table = "metric-all-sizes" if method.startswith("fast") else "draw-all-sizes"
    return [results.cell(table, method, column, f"{family} n={n}")
            for family in families for n in SIZES[family][sizes] for column in columns]


LEAST, GREATEST = slice(1), slice(-1, None)


def about_as_good(results: Results, families: list[str], sizes: slice = slice(None)) -> bool:
    """One direction against two, with either metric."""
    for one, two in [("one", "two"), ("fast-one", "fast-two")]:
        shares = zip(*(main_cells(results, method, families, ["solved"], sizes)
                       for method in (one, two)))
        ratios = main_cells(results, one, families, COSTS, sizes)
        if any(first.value < second.value - SAME_SHARE for first, second in shares):
            return False
        if not all(0.5 < ratio.value < 2 for ratio in ratios):
            return False
    return True


def adds_nothing_on_dc(results: Results) -> bool:
    return all(
        results.value(f"{starts}_two").value < results.value(f"{starts}_one").value + SAME_SHARE
        and results.value(f"{starts}_ratio").below(1) for starts in ("dc", "dc_random"))


def enumeration(results: Results) -> tuple[bool, bool]:
    """Whether it keeps up on the fits, and whether it falls behind on the largest of the rest."""
    ridges = main_cells(results, "all", ["max-difference", "kinks"], COSTS, GREATEST)
    return (all(ratio.value < 1.5 for ratio in main_cells(results, "all", FITS, COSTS)),
            all(ratio.above(2) for ratio in ridges))


def gain(results: Results, figure: str, x: float, one: str = "one", two: str = "two") -> float:
    """The share of max-difference that the draw adds, in a control."""
    return results.curve(figure, two)[x].value - results.curve(figure, one)[x].value


def readme_claims(results: Results) -> Claims:
    one, two = results.value("one_200"), results.value("two_200")
    largest = main_cells(results, "one", ["max-difference"], COSTS, GREATEST)
    fast = [results.curve("scale", "fast")[0.1], results.curve("delta", "fast")[3]]
    return {
        f"solves {two.value:.0%} of the runs with it, and {one.value:.0%} with restarts alone":
            two.above(one.high) and all(ratio.above(1) for ratio in largest),
        "one direction does about as well as two":
            about_as_good(results, ["max-difference"], LEAST) and about_as_good(results, FITS)
            and adds_nothing_on_dc(results),
        "is lost if f is scaled down tenfold, or if the draw looks three times as far":
            max(gain(results, "scale", 0.1), gain(results, "delta", 3)) < SAME_SHARE,
        "`fast` solves every run of the large problem in both cases":
            all(share.value == 1 for share in fast),
        "costs little more than two on the fits, but several times more on the largest":
            all(enumeration(results)),
    }


def main_claims(results: Results) -> Claims:
    def cells(method: str, family: str, columns: list[str] = COSTS,
              sizes: slice = slice(None)) -> list[Estimate]:
        return main_cells(results, method, [family], columns, sizes)

    def both_metrics(sizes: slice) -> list[Estimate]:
        return [ratio for one in ("one", "fast-one")
                for ratio in cells(one, "max-difference", COSTS, sizes)]

    growth = [[ratio.value for ratio in cells(one, "max-difference", [cost])]
              for one in ("one", "fast-one") for cost in COSTS]
    keeps_up, falls_behind = enumeration(results)
    return {
        "It is repaid where many nearly independent choices must all be right":
            results.value("two_200").above(results.value("one_200").high)
            and gain(results, "maxima", 3) < SAME_SHARE < gain(results, "maxima", 30),
        "That is so on the same problem in 5 variables, and on both of our families of fits":
            about_as_good(results, ["max-difference"], LEAST) and about_as_good(results, FITS),
        "the draw solves hardly more, for more QPs": adds_nothing_on_dc(results),
        "The search alone came within":
            min(results.value("annealing").value, results.value("exchanges").value) > 0.9,
        "the gain grows with n": all(ratios == sorted(ratios) for ratios in growth),
        "In 5 variables `one` is at least as cheap as `two`":
            all(ratio.value <= 1 for ratio in cells("one", "max-difference", COSTS, LEAST)),
        "From 20 variables on, the draw saves QPs, evaluations and time, with either metric":
            all(ratio.above(1) for ratio in both_metrics(slice(1, None))),
        "a factor of more than ten in each":
            all(ratio.value > 10 for ratio in both_metrics(GREATEST)),
        "`two` is cheaper than `one` at every size":
            all(ratio.above(1) for ratio in cells("one", "kinks")),
        "`fast-one` solves every run with no draw, and in 200 variables takes fewer QPs":
            all(share.value == 1 for share in cells("fast-one", "kinks", ["solved"]))
            and cells("fast-one", "kinks", ["QPs"])[-1].below(1),
        "between half and twice the work of two, and solves about as many":
            about_as_good(results, FITS),
        "the draw wastes QPs at every size":
            all(ratio.below(1) for ratio in cells("fast-one", "sparse-recovery", ["QPs"])),
        "the tuning leaves `two` next to nothing to draw":
            all(abs(ratio.value - 1) < 0.01 for ratio in cells("all", "trimmed-fit", ["QPs"])),
        "at most half as much again as `two` on the fits": keeps_up,
        "several times as much on both other families": falls_behind,
        "`fast` takes under half the work":
            all(ratio.value < 0.5 and ratio.below(1) for ratio in cells("fast", "max-difference")),
        "Elsewhere its counts lie between 0.4 and 1.5 times":
            all(0.4 < ratio.value < 1.5
                for ratio in main_cells(results, "fast", ["kinks", *FITS], COUNTS)),
    }


def control_claims(results: Results) -> Claims:
    def shares(figure: str, method: str, family: str = "max-difference") -> dict[float, float]:
        return {x: y.value for x, y in results.curve(figure, method, PANELS[family]).items()}

    def first_failure(method: str, family: str) -> float:
        return min(x for x, share in shares("delta", method, family).items() if share < 0.4)

    def criteria(name: str, which: tuple[str, ...] = ("loose", "tight", "short")) -> list[Estimate]:
        return [results.value(f"{name}_{criterion}") for criterion in which]

    by_scale = [shares("scale", method, family).values()
                for method in ("fast-one", "fast-two", "fast") for family in SIZES]
    jams = [share < SAME_SHARE for share in shares("scale", "one", "kinks").values()]
    gains = (criteria("max_difference", ("loose", "short")) + criteria("fast_max_difference")
             + criteria("kinks"))
    others = ["sparse_recovery", "trimmed_fit", "fast_sparse_recovery", "fast_trimmed_fit",
              "fast_kinks"]
    return {
        "`one` solves every run, and `two`, whose δ suits thirty, does worse":
            shares("maxima", "one")[3] == 1 and gain(results, "maxima", 3) < -SAME_SHARE,
        "uniform draws mostly fail too, and only `fast` still solves every run":
            max(shares("maxima", "two")[90], shares("maxima", "fast-two")[90]) < 0.5
            and shares("maxima", "fast")[90] == 1,
        "with f as it stands and with f times 10, but is gone at 0.1 and at 100":
            max(gain(results, "scale", 0.1), gain(results, "scale", 100)) < SAME_SHARE
            < min(gain(results, "scale", 1), gain(results, "scale", 10)),
        "`one` jams at most scales but not at all of them": len(jams) / 2 < sum(jams) < len(jams),
        "hardly notice the scale": all(max(row) - min(row) < SAME_SHARE for row in by_scale),
        "they pay at δ = 1, and hardly at 0.3 or 3":
            all(max(gain(results, "delta", 0.3, two=two), gain(results, "delta", 3, two=two))
                < SAME_SHARE < gain(results, "delta", 1, two=two) for two in ("two", "fast-two")),
        "`fast` solves every run there from δ = 1 upward":
            all(share == 1 for x, share in shares("delta", "fast").items() if x >= 1),
        "`all` fails before `two` on `kinks` and on both fits":
            all(shares("delta", "two", family)[first_failure("all", family)] >= 0.4
                for family in ["kinks", *FITS]),
        "The tolerance and the budget reverse no answer":
            all(ratio.above(1) for ratio in gains)
            and all(0.5 < ratio.value < 2 for name in others for ratio in criteria(name)),
        "no longer certain at 10⁻⁵, which few runs of either method reach":
            results.value("max_difference_tight").admits(1)
            and max(results.value("one_tight").value, results.value("two_tight").value) < 0.25,
    }


def rival_claims(results: Results) -> Claims:
    def share(method: str, n: int) -> Estimate:
        return results.curve("rivals", method)[n]

    def pooled(method: str, column: str) -> Estimate:
        return results.cell("all-methods", method, column)

    by_share = sorted(PROFILED, key=lambda method: pooled(method, "solved").value)
    others = ["one", "all", "fast-one", "fast-two", *RIVALS]
    return {
        "No rival matches `two` on `max-difference` in 200 variables":
            all(share(rival, 200).below(share("two", 200).low) for rival in RIVALS),
        "In 5 variables `bundle` and `bfgs` solve more":
            all(share(rival, 5).above(share("two", 5).high) for rival in ("bundle", "bfgs")),
        "They also solve every run of `kinks`":
            all(point.value == 1 for rival in ("bundle", "bfgs")
                for point in results.curve("rivals", rival, PANELS["kinks"]).values()),
        "their evaluations are not told apart from those of `two`":
            all(pooled(rival, "evaluations").admits(1) for rival in ("bundle", "bfgs")),
        "`fast` takes the fewest":
            pooled("fast", "evaluations").value
            < min(1, *(pooled(method, "evaluations").value for method in others)),
        "`classical-dca` and `perturbed-dca` solve the least":
            set(by_share[:2]) == {"classical-dca", "perturbed-dca"},
    }


def published_claims(results: Results) -> Claims:
    def most_often_cheapest(figure: str, panel: int) -> str:
        return max(PROFILED, key=lambda method: results.curve(figure, method, panel)[1].value)

    def lost_when_tighter(figure: str, method: str) -> float:
        loose, tight = (max(results.curve(figure, method, panel).values()) for panel in (1, 2))
        return round(loose.value - tight.value, 9)

    def data(problem: str, method: str, column: str = "QPs") -> Estimate:
        return results.cell("real-data", method, column, problem)

    tobin, stackloss, stars = "tobin, censored", "stackloss, capped", "stars, capped"
    dearer = ["all", "fast-two", "fast-one"]
    return {
        "From both, `one` takes fewer QPs": adds_nothing_on_dc(results),
        "`fast` is most often the cheapest in evaluations, but not in time":
            all(most_often_cheapest(figure, 1) == "fast" != most_often_cheapest(figure, 2)
                for figure in ("profile-standard", "profile-random")),
        "`two` loses runs and `fast` does not":
            all(lost_when_tighter(figure, "two") > 0 == lost_when_tighter(figure, "fast")
                for figure in ("data-standard", "data-random")),
        "The published draw saves nothing on any of them":
            not any(data(problem, "one").above(1) for problem in (stackloss, stars))
            and data(tobin, "two", "solved").value == 0,
        "only the methods with a BFGS metric reach the minimum":
            all((data(tobin, method, "solved").value > 0) == method.startswith("fast")
                for method in ["one", "two", "fast", *dearer]),
        "with that metric the draw is the cheaper, as it is on the stars":
            all(data(problem, "fast-two", cost).value < data(problem, "fast-one", cost).value
                for problem in (tobin, stars) for cost in COUNTS),
        "`one` is the cheapest of all, and `fast` takes by far the most QPs":
            all(data(stars, "one").high < data(stars, method).low
                and data(stars, "fast").above(2 * data(stars, method).high) for method in dearer),
    }


def theory_claims(results: Results) -> Claims:
    def escaped(method: str) -> Estimate:
        return results.cell("cures", method, "escaped")

    def cost(method: str) -> Estimate:
        return results.cell("cures", method, "mean QPs")

    misses = sum(not share.admits(1 - (1 - 1 / (pieces - 1)) ** draws)
                 for series, draws in DRAWS.items()
                 for pieces, share in results.curve("needle", series).items())
    extended = [results.value(row["name"]) for row in results.files["values.csv"]
                if row["name"].startswith(("demyanov_", "feasible_"))
                and row["name"].endswith(("_one", "_all"))]
    check = "two, with the stop check"
    return {
        "The runs follow this law": misses <= MOST_MISSES,
        "There are two cures":
            escaped("two").below(0.1)
            and all(escaped(cure).above(0.98) for cure in (check, "two, at δ = 0.3")),
        "pays for enumeration after all": cost(check).above(cost("all").value / 3),
        "It is no cure for this jam": escaped("two, with Step 4′").below(0.1),
        "it keeps the iterates off exact ties":
            results.value("ties_bent").below(0.1) and results.value("ties_straight").above(0.9)
            and results.value("ties_ratio").above(1),
        "such ties need a full step to land exactly": results.value("ties_scaled").below(0.1),
        "the draw saves no QPs, against one direction or against all":
            bool(extended) and not any(ratio.above(1) for ratio in extended),
        "Step 4′ keeps `feasible` off ties too, and makes no clear difference":
            results.value("ties_feasible").below(0.1)
            and all(results.value(name).admits(1) for name in ("bent_centre", "bent_tolerancing")),
    }


def page_claims(results: Results) -> Claims:
    return (main_claims(results) | control_claims(results) | rival_claims(results)
            | published_claims(results) | theory_claims(results))
