"""Random numbers, saved in a random style under headings that nobody asked for, come back."""

import csv
import random

import pytest

from ropesim import InputError
from ropesim.tables.reader import TIME, open_table

NAMES = ["a", "F", "Gauge 1", "load [kN]", "Kraft (N)", "ch_2", "T1 x", "N", "m", "S.G. 4"]
TITLES = [[], [""], ["Test 12"], ["Rate", "100"], ["Site", "Tower 3"], ["Date", "31.01.2025"]]


def saved(path, chance):
    """The columns of numbers that were written."""
    delimiter, mark = chance.choice([",.", ",,", ";,", ";.", "\t.", "\t,"])
    headings = chance.sample(NAMES, chance.randint(1, 4))
    digits, rows = chance.choice([0, 0, 1, 2, 3, 6]), chance.choice([2, 3, 30])
    columns = [
        [round(chance.uniform(low, 2000), digits) for _ in range(rows)]
        for low in chance.choices([0, -2000], k=len(headings))
    ]
    cells = [[f"{value:.{digits}f}".replace(".", mark) for value in column] for column in columns]
    if chance.random() < 0.3:
        place = chance.randint(0, len(headings))
        headings.insert(place, "note")
        cells.insert(place, chance.choices(["ok", "", "gust, 3 s", "see; log"], k=rows))
    titles = chance.sample(TITLES, chance.choice([0, 0, 1, 3]))
    if chance.random() < 0.5:
        titles = [title + [""] * (len(headings) - len(title)) for title in titles]
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(
            [*titles, headings, *zip(*cells, strict=True)]
        )
    return columns


@pytest.mark.filterwarnings("error")
def test_round_trip(tmp_path):
    path, refused = tmp_path / "a.csv", 0
    for seed in [*range(300), 6749]:
        columns = saved(path, random.Random(seed))
        try:
            table = open_table(path, [TIME])
            found = [column.tolist() for column in table.read(*table.channels())]
        except InputError as error:
            assert "could be" in str(error), path.read_text()
            refused += 1
        else:
            assert found == columns, path.read_text()
    assert refused < 8
