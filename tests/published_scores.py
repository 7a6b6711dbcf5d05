"""Published scores as people type them, each beside its definition in plain Python."""

import numpy as np

from tests.tables import make_table

YES_NO = ["no", "yes"]


def steps(value, *bands):
    """The points of the first (highest value, points) that holds the value."""
    return next(points for highest, points in bands if value <= highest)


def curb_65(r):
    points = (r["confusion"] == "yes") + (r["urea"] > 7) + (r["breaths"] >= 30) + (r["age"] >= 65)
    points += r["systolic"] < 90 or r["diastolic"] <= 60
    return points, 0 if points >= 3 else 1 if points == 2 else 2


def cha2ds2_vasc(r):
    points = sum(r[name] == "yes" for name in ("failure", "hypertension", "diabetes", "vascular"))
    points += steps(r["age"], (64, 0), (74, 1), (999, 2)) + (r["sex"] == "female")
    points += 2 * (r["stroke"] == "yes" or r["TIA"] == "yes")
    return points, 0 if points >= 2 else 1 if points == 1 else 2


def heart(r):
    points = ["slight", "moderate", "high"].index(r["history"])
    points += ["normal", "repolarisation", "ST deviation"].index(r["ECG"])
    points += steps(r["age"], (44, 0), (64, 1), (999, 2))
    points += 2 if r["vascular"] == "yes" else steps(r["risk factors"], (0, 0), (2, 1), (9, 2))
    points += steps(r["troponin"], (1, 0), (3, 1), (999, 2))
    return points, 0 if points >= 7 else 1 if points >= 4 else 2


def wells(r):
    points = 3 * (r["DVT signs"] == "yes") + 3 * (r["PE likeliest"] == "yes")
    points += 1.5 * (r["pulse"] > 100) + 1.5 * (r["earlier clot"] == "yes")
    points += 1.5 * (r["immobile days"] >= 3 or r["surgery"] == "yes")
    points += (r["haemoptysis"] == "yes") + (r["cancer"] == "yes")
    return points, 0 if points > 6 else 1 if points >= 2 else 2


def wells_for_thrombosis(r):
    """Its item that takes points away, with three of the others."""
    points = (r["cancer"] == "yes") + (r["earlier clot"] == "yes") - 2 * (r["other cause"] == "yes")
    points += r["immobile days"] >= 3 or r["surgery"] == "yes"
    return points, 0 if points >= 3 else 1 if points >= 1 else 2


def news2(r):
    each = [
        steps(r["breaths"], (8, 3), (11, 1), (20, 0), (24, 2), (999, 3)),
        steps(r["SpO2"], (91, 3), (93, 2), (95, 1), (100, 0)),
        2 * (r["oxygen"] == "yes"),
        steps(r["systolic"], (90, 3), (100, 2), (110, 1), (219, 0), (999, 3)),
        steps(r["pulse"], (40, 3), (50, 1), (90, 0), (110, 1), (130, 2), (999, 3)),
        3 * (r["confusion"] == "yes"),
        steps(r["temperature"], (35, 3), (36, 1), (38, 0), (39, 1), (99, 2)),
    ]
    points = sum(each)
    return points, 0 if points >= 7 else 1 if points >= 5 else 2 if 3 in each else 3


NEWS2_RED = (
    "breaths <= 8 or breaths >= 25 or SpO2 <= 91 or systolic <= 90 or systolic >= 220 or "
    "pulse <= 40 or pulse >= 131 or confusion = yes or temperature <= 35"
)
#: For each definition: the signs, and the rules.
# fmt: off
SCORES = {
    curb_65: (
        {"confusion = yes": 1, "urea > 7": 1, "breaths >= 30": 1, "age >= 65": 1,
         "systolic < 90 or diastolic <= 60": 1},
        ["points >= 3", "points >= 2"],
    ),
    cha2ds2_vasc: (
        {"failure = yes": 1, "hypertension = yes": 1, "age >= 75": 2, "diabetes = yes": 1,
         "stroke = yes or TIA = yes": 2, "vascular = yes": 1, "age >= 65 and age < 75": 1,
         "sex = female": 1},
        ["points >= 2", "points >= 1"],
    ),
    heart: (
        {"history = high": 2, "history = moderate": 1, "ECG = ST deviation": 2,
         "ECG = repolarisation": 1, "age >= 65": 2, "45 <= age < 65": 1,
         "risk factors >= 3 or vascular = yes": 2,
         "(risk factors = 1 or risk factors = 2) and vascular = no": 1,
         "troponin > 3": 2, "1 < troponin <= 3": 1},
        ["points >= 7", "points >= 4"],
    ),
    wells: (
        {"DVT signs = yes": 3, "PE likeliest = yes": 3, "pulse > 100": 1.5,
         "immobile days >= 3 or surgery = yes": 1.5, "earlier clot = yes": 1.5,
         "haemoptysis = yes": 1, "cancer = yes": 1},
        ["points > 6", "points >= 2"],
    ),
    wells_for_thrombosis: (
        {"cancer = yes": 1, "earlier clot = yes": 1, "immobile days >= 3 or surgery = yes": 1,
         "other cause = yes": -2},
        ["points >= 3", "points >= 1"],
    ),
    news2: (
        {"breaths <= 8 or breaths >= 25": 3, "9 <= breaths <= 11": 1, "21 <= breaths <= 24": 2,
         "SpO2 <= 91": 3, "92 <= SpO2 <= 93": 2, "94 <= SpO2 <= 95": 1, "oxygen = yes": 2,
         "systolic <= 90 or systolic >= 220": 3, "91 <= systolic <= 100": 2,
         "101 <= systolic <= 110": 1, "pulse <= 40 or pulse >= 131": 3,
         "41 <= pulse <= 50 or 91 <= pulse <= 110": 1, "111 <= pulse <= 130": 2,
         "confusion = yes": 3, "temperature <= 35": 3, "temperature > 39": 2,
         "35 < temperature <= 36 or 38 < temperature <= 39": 1},
        ["points >= 7", "points >= 5", NEWS2_RED],
    ),
}
#: The values at each cut and beside it, and a normal one.
NUMBERS = {
    "urea": [5, 7, 7.1], "breaths": [16, 8, 9, 11, 12, 20, 21, 24, 25, 29, 30],
    "systolic": [120, 89, 90, 91, 100, 101, 110, 111, 219, 220], "diastolic": [80, 60, 61],
    "age": [30, 44, 45, 64, 65, 74, 75], "risk factors": [0, 1, 2, 3], "troponin": [0.5, 1, 3, 3.1],
    "pulse": [70, 40, 41, 50, 51, 90, 91, 100, 101, 110, 111, 130, 131], "immobile days": [0, 2, 3],
    "SpO2": [98, 91, 92, 93, 94, 95, 96], "temperature": [37, 35, 35.1, 36, 38, 38.1, 39, 39.1],
}
FLAGS = ["confusion", "failure", "hypertension", "diabetes", "vascular", "stroke", "TIA", "oxygen",
         "DVT signs", "PE likeliest", "surgery", "earlier clot", "haemoptysis", "cancer",
         "other cause"]
# fmt: on
VALUES = NUMBERS | dict.fromkeys(FLAGS, YES_NO)
VALUES |= {
    "sex": ["male", "female"],
    "history": ["slight", "moderate", "high"],
    "ECG": ["normal", "repolarisation", "ST deviation"],
}


def patients(definition, count=1500):
    """Made-up rows, and their table. Its class follows the score's levels."""
    random = np.random.default_rng(0)
    columns = {
        name: np.where(random.random(count) < 0.4, values[0], random.choice(values, count)).tolist()
        for name, values in VALUES.items()
    }
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    risk = np.array([0.9, 0.6, 0.3, 0.05])[[definition(row)[1] for row in rows]]
    return rows, make_table(columns, random.random(count) < risk)
