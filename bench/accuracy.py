"""Scores automatic forecasts against what happened, by group and by half of the corpus."""

from statistics import fmean

from harness import Json, arguments, build, read_corpus, request, serving


def measures(series: Json, single: list[Json], blend: list[Json]) -> list[float]:
    history, future = series["history"], series["future"]
    scale = fmean(abs(new - old) for old, new in zip(history, history[series["period"] :], strict=False))

    def mase(rows: list[Json]) -> float:
        return fmean(abs(actual - row["value"]) for actual, row in zip(future, rows, strict=True)) / scale

    def bands(level: int) -> list[tuple[float, float, float]]:
        return [(row[f"lower_{level}"], y, row[f"upper_{level}"]) for y, row in zip(future, single, strict=True)]

    covers = [100 * fmean(low <= y <= high for low, y, high in bands(level)) for level in (80, 95)]
    msis = fmean(high - low + 40 * max(low - y, y - high, 0) for low, y, high in bands(95)) / scale
    return [mase(single), mase(blend), *covers, msis]


def main() -> None:
    corpus = read_corpus(arguments(__doc__).parse_args().corpus)
    build()
    with serving() as server:
        batches = [[request(series, blend=blend) for series in corpus] for blend in (False, True)]
        replies = [server.post("/v1/batch", {"defaults": {"point": "median"}, "series": batch}) for batch in batches]
    forecasts = [[result["forecast"] for result in reply["results"]] for reply in replies]
    scores = list(map(measures, corpus, *forecasts))
    groups = sorted({series["group"] for series in corpus})
    parts = {group: [row for row, own in zip(scores, corpus, strict=True) if own["group"] == group] for group in groups}
    print("| series | MASE | MASE, blend | 80% covers | 95% covers | MSIS |")
    for name, rows in (parts | {"tuning half": scores[::2], "other half": scores[1::2], "all": scores}).items():
        means = map(fmean, zip(*rows, strict=True))
        print(f"| {name} |", "{:.3f} | {:.3f} | {:.1f} | {:.1f} | {:.2f} |".format(*means))


if __name__ == "__main__":
    main()
