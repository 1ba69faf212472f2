import pytest

from tests.validation.table import SECTIONS

CASES = [case for module in SECTIONS.values() for case in module.CASES]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_within_tolerance(case):
    rows = case()
    assert rows
    assert [
        row for row in rows if row.tolerance is not None and not row.error <= row.tolerance
    ] == []
    assert all(row.note for row in rows if row.tolerance is None)
