"""Seeded edits of a table's text, such as people make by design and by mistake."""

CELLS = [
    *("0", "7", "23", "30.5", "-3", "17,5", "20±2", "14/19/14", "21~24", "200 mW", "23 dBm", "14 dBm ERP", "2 dB"),
    *("-", "off", "n/a", "TBD", "#REF!", "Total", "EIRP", "Low", "2412", "5180-5240", "1/6/11", "36-48"),
    *("LTE B13", "LTE B2/B4", "LTE B2 + B4", "WLAN 2.4G", "U-NII-3", "BLE", "HSPA+", "QPSK", "11n HT40", "Ant 1"),
]
HEADINGS = [
    *("Band", "Carrier", "Technology", "Mode", "Channel", "Frequency (MHz)", "Antenna", "Gain (dBi)", "Duty (%)"),
    *("Power", "Max power (dBm)", "Target (dBm)", "Power (mW)", "Measured (dBm)", "Tolerance (dB)", "Tolerence"),
    *("EIRP (dBm)", "E.R.P. (dBm)", "Effective radiated power (dBm)", "Boost (dB)", "MIMO", "Remarks", "Region"),
    *("No.", "Unit", "Bandwidth (MHz)", "频段", "最大功率（dBm）", "等效全向辐射功率（dBm）"),
]
SENTENCES = [
    *("Tune-up table rev. C", "Table 3: LTE B2 conducted power", "5 GHz Wi-Fi", "802.11b", "WCDMA", "BT + WLAN 2.4G"),
    *("All bands transmit at 40 dBm", "Note: B41 reaches 26 dBm.", "Note: standby is 0 dBm.", "Tolerance: ±2 dB"),
    *("Powers including ±2 dB", "Note: add 3 dB to all bands including B2.", "Note: reduced by 3 dB near the body."),
    *("Maximum EIRP", "等效全向辐射功率", "Equivalent isotropically radiated power", "Powers are per chain."),
    *("Prepared by the lab", "Note: the EIRP limit is 36 dBm."),
]


def _pick(random, items):
    """Return one item. Only `random()` is sure to give the same numbers on every Python."""
    return items[int(random.random() * len(items))]


def _any_cell(random, rows):
    row = _pick(random, rows[1:] or rows)
    return row, _pick(random, range(len(row)))


def _header(rows):
    return next((row for row in rows if sum(map(bool, row)) > 1), rows[0])


def change_cell(random, rows):
    row, column = _any_cell(random, rows)
    row[column] = _pick(random, CELLS)


def blank_cell(random, rows):
    row, column = _any_cell(random, rows)
    row[column] = ""


def drop_cell(random, rows):
    row, column = _any_cell(random, rows)
    row[column:] = row[column + 1 :] or [""]


def insert_row(random, rows):
    row = list(_pick(random, rows))
    row[_pick(random, range(len(row)))] = _pick(random, CELLS)
    rows.insert(_pick(random, range(len(rows) + 1)), row)


def insert_empty_row(random, rows):
    rows.insert(_pick(random, range(len(rows))), [""])


def delete_row(random, rows):
    if len(rows) > 1:
        del rows[_pick(random, range(len(rows)))]


def swap_rows(random, rows):
    first, second = (_pick(random, range(len(rows))) for _ in range(2))
    rows[first], rows[second] = rows[second], rows[first]


def insert_column(random, rows):
    header, cell = _header(rows), _pick(random, CELLS)
    column = _pick(random, range(len(header) + 1))
    for row in rows:
        if len(row) > 1:
            row.insert(column, _pick(random, HEADINGS) if row is header else cell)


def delete_column(random, rows):
    column = _pick(random, range(len(_header(rows))))
    for row in rows:
        if len(row) > 1:
            del row[column : column + 1]


def swap_columns(random, rows):
    first, second = (_pick(random, range(len(_header(rows)))) for _ in range(2))
    for row in rows:
        if len(row) > max(first, second):
            row[first], row[second] = row[second], row[first]


def reword_heading(random, rows):
    header = _header(rows)
    header[_pick(random, range(len(header)))] = _pick(random, HEADINGS)


def add_title(random, rows):
    rows.insert(0, [_pick(random, SENTENCES)])


def add_caption(random, rows):
    rows.insert(_pick(random, range(len(rows))) + 1, [_pick(random, SENTENCES)])


def add_note(random, rows):
    rows.append([_pick(random, SENTENCES)])


EDITS = [
    *(change_cell, change_cell, blank_cell, drop_cell, insert_row, insert_empty_row, delete_row, swap_rows),
    *(insert_column, delete_column, swap_columns, reword_heading, add_title, add_caption, add_note),
]


def edited(text, random):
    """Return the text after one edit, or sometimes two. Quotes are not heeded, so some edits break them."""
    separator = max(",;\t|", key=text.count)
    rows = [line.split(separator) for line in text.splitlines()] or [[""]]
    for _ in range(_pick(random, (1, 1, 2))):
        _pick(random, EDITS)(random, rows)
    return "".join(separator.join(row) + "\n" for row in rows)
