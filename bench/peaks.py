"""How often estimation reaches the highest known peak of the likelihood, beside R's arima, on random orders."""

import math
import random
from statistics import fmean

from harness import ROOT, Json, Server, arguments, build, read_corpus, run_peer, serving

TRIALS = 7
NEAR_ENOUGH = 0.01


def exact_loglik(server: Server, case: Json, coefficients: list[float]) -> float:
    """At R's coefficients. R's own figure leaves out early values when an AR root is near the unit circle."""
    if not coefficients:
        return -math.inf
    (p, d, q), (seasonal_p, seasonal_d, seasonal_q) = case["fit"]["order"], case["fit"]["seasonal_order"]
    model: Json = {"d": d, "seasonal_d": seasonal_d, "period": case["fit"]["period"], "ma_sign": "plus", "sigma2": 1}
    for name, count in [("ar", p), ("ma", q), ("seasonal_ar", seasonal_p), ("seasonal_ma", seasonal_q)]:
        model[name], coefficients = coefficients[:count], coefficients[count:]
    model["mean"] = sum(coefficients)
    reply = server.post("/v1/forecast", {"history": case["history"], "model": model, "include": ["fitted"]})
    if any(warning["code"] == "nonstationary_ar" for warning in reply["warnings"]):
        return -math.inf
    rows = [row for row in reply["fitted"] if row["z"] is not None]
    sigma2 = fmean(row["z"] ** 2 for row in rows)
    return -len(rows) * (math.log(math.tau * sigma2) + 1) / 2 - sum(math.log(row["se"]) for row in rows)


def main() -> None:
    chance, cases = random.Random(1), []
    for series in chance.sample(read_corpus(arguments(__doc__).parse_args().corpus), 200):
        order = [chance.randint(0, 2), chance.randint(0, 1), chance.randint(1, 2)]
        seasonal_order = [chance.randint(0, 1) * (series["period"] > 1) for _ in range(3)]
        fit = {"period": series["period"], "order": order, "seasonal_order": seasonal_order}
        cases.append({"history": series["history"], "fit": fit})
    lines = [[c["fit"]["period"], *c["fit"]["order"], *c["fit"]["seasonal_order"], *c["history"]] for c in cases]
    found = iter(run_peer(["Rscript", str(ROOT / "bench/peers.R"), "peaks"], lines).splitlines())
    build()
    ours = default = 0
    with serving() as server:
        for case in cases:
            own = server.post("/v1/fit", case)["estimation"]["loglik"]
            theirs = [exact_loglik(server, case, list(map(float, next(found).split()))) for _ in range(TRIALS)]
            ours += own >= max(theirs) - NEAR_ENOUGH
            default += theirs[0] >= max(own, *theirs) - NEAR_ENOUGH
    print(f"Of {len(cases)} fits, arimad reached the highest known peak in {ours}, and R's default in {default}.")


if __name__ == "__main__":
    main()
