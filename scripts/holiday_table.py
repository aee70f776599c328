"""Writes src/calendar/holidays/table.txt from the `holidays` package (MIT). With --check, compares the two.

The table has three parts, with a blank line between them. Each is numbered by line, from 0.

1. Names.
2. Lists of days. Each day is written as its distance from the one before, and the first from 1949-12-31. A distance of
   330 to 398 days is the one character of code distance - 272; any other is a decimal number and a space.
3. Regions, in tab-separated fields: the code, the name, other names (|-separated), the first and the last complete
   year, and then `name:list` for each holiday.
"""

import argparse
import re
import sys
import warnings
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version
from pathlib import Path

import holidays
from holidays.registry import COUNTRIES

TABLE = Path(__file__).parent.parent / "src/calendar/holidays/table.txt"
YEARS = range(1950, 2101)
# A holiday that ends before this year was abolished. One that ends later has run out of its lunar tables.
FORESEEABLE = 2032
# So many years in a row make a holiday a yearly one.
REGULAR = 5


@dataclass
class Region:
    code: str
    name: str
    aliases: list[str]
    years: range
    days: dict[str, list[date]]


def plain_name(name: str) -> str:
    """One name for all years: without the date that a day off makes up for, or the remark that it is estimated."""
    name = re.sub(r" \((substituted from [^)]*|estimated)\)", "", name)
    return name.replace(", estimated)", ")")


def complete_years(days: dict[str, list[date]], years: range, remarks: list[str]) -> range:
    first, last = years[0], years[-1]
    for remark in remarks:
        if known := re.search(r"from (\d{4}) to (\d{4})", remark):
            first, last = max(first, int(known[1])), min(last, int(known[2]))
    for name, dates in days.items():
        seen = {day.year for day in dates}
        final = max(seen)
        is_yearly = "(" not in name and seen.issuperset(range(final - REGULAR + 1, final + 1))
        if is_yearly and FORESEEABLE <= final < years[-1] - REGULAR:
            last = min(last, final)
    return range(first, last + 1)


def read(country: str, subdivision: str | None, name: str, aliases: list[str]) -> Region:
    with warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always")
        calendar = holidays.country_holidays(country, subdiv=subdivision, years=YEARS, language="en_US")
    days: dict[str, set[date]] = defaultdict(set)
    for day in calendar:
        if day.year in YEARS:
            for holiday in calendar.get_list(day):
                days[plain_name(holiday)].add(day)
    ordered = {holiday: sorted(days[holiday]) for holiday in sorted(days)}
    years = range(max(YEARS[0], calendar.start_year), min(YEARS[-1], calendar.end_year) + 1)
    code = f"{country}-{subdivision}" if subdivision else country
    return Region(code, name, aliases, complete_years(ordered, years, [str(r.message) for r in remarks]), ordered)


def regions() -> list[Region]:
    found = []
    for class_name, country, *codes in COUNTRIES.values():
        name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", class_name)
        name = re.sub(r" (And|Of|The)\b", lambda word: word[0].lower(), name)
        found.append(read(country, None, name, [code for code in codes if len(code) <= 3]))
        entity = getattr(holidays.countries, class_name)
        for subdivision in entity.subdivisions:
            aliases = [alias for alias, code in entity.subdivisions_aliases.items() if code == subdivision]
            own_name = next((alias for alias in aliases if not alias.isupper()), subdivision)
            found.append(read(country, subdivision, f"{name}: {own_name}", [own_name]))
    return sorted(found, key=lambda region: region.code)


def written(days: list[date]) -> str:
    text = ""
    previous = date(YEARS[0] - 1, 12, 31)
    for day in days:
        distance = (day - previous).days
        text += chr(distance - 272) if 330 <= distance < 399 else f"{distance} "
        previous = day
    return text


def table() -> str:
    names: dict[str, int] = {}
    lists: dict[str, int] = {}
    lines = []
    for region in regions():
        fields = [region.code, region.name, "|".join(region.aliases), str(region.years[0]), str(region.years[-1])]
        for name, days in region.days.items():
            fields.append(f"{names.setdefault(name, len(names))}:{lists.setdefault(written(days), len(lists))}")
        lines.append("\t".join(fields))
    return "\n\n".join("\n".join(part) for part in (list(names), list(lists), lines)) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--check", action="store_true", help="fail if the table is not what would be written")
    if not parser.parse_args().check:
        TABLE.write_text(table(), encoding="utf-8")
    elif TABLE.read_text(encoding="utf-8") != table():
        sys.exit(f"{TABLE.name} is not that of holidays {version('holidays')}.")


if __name__ == "__main__":
    main()
