"""The many ways of writing each sign, as curves through points on a grid of ten by ten, from the top left."""

import cv2
import numpy as np
from numpy.typing import NDArray

# A point is two digits, x and y. A curve is smooth through its points; "," starts another.
WAYS = {
    "0": (
        "50 12 05 28 59 88 95 82 50", "60 21 05 29 78 94 70 31", "40 13 17 49 87 93 61 20", "41 13 18 59 97 92 50 22",
        "30 04 18 49 87 83 60", "70 31 05 19 67 93 70 42 34",
    ),
    "1": (
        "40 49", "50 49", "50 44 49", "40 55 49", "22 50,50 59", "04 60,60 69", "07 70,70 79", "15 43 60,60 59",
        "22 50,50 59,29 89", "13 50,50 59,19 99", "31 50,50 59", "08 50,50 89", "31 50,50 59,39 79", "40 48 59",
    ),
    "2": (
        "12 40 81 74 09,09 99", "11 50 82 56 19 07 37 69 98", "01 40 71 55 09,09 48 99", "10 80,80 19,19 99",
        "23 21 50 82 66 29 18 47 99", "20 61 63 18,18 49 97", "12 30 60 63 28 39 98",
    ),
    "3": (
        "11 50 82 44,44 86 78 49 08", "10 80,80 34,34 85 88 49 08", "20 61 53 34,34 75 77 29",
        "01 40 71 24,24 96 69 19", "12 40 71 63 44 65 87 59 27", "20 70 72 44,44 66 58 19",
    ),
    "4": (
        "60 06,06 96,60 69", "20 05,05 95,70 69", "10 14 35 74,80 79", "40 06,06 96,63 59", "69 60,60 06,06 96",
        "30 14 26 85,72 59", "20 05,05 74,74 69", "50 24 07 37 96,54 59", "10 16,16 96,51 59", "50 15 26 96,62 69",
    ),
    "5": (
        "20 14,14 53 86 68 39 08,20 90", "90 20,20 14,14 64 87 49 08", "30 24,24 65 67 39 18,31 90",
        "80 30 13 55 77 49 08", "20 23 54 76 59 18,42 91", "20 15,15 44 76 58 29,21 80", "30 14 64 67 29,40 90",
    ),
    "6": (
        "70 32 06 29 78 85 45 17", "50 14 18 59 87 65 36 38", "81 50 13 07 49 88 75 35 06", "60 24 18 49 77 56 18",
        "40 13 07 39 87 84 55 49", "50 23 17 39 68 66 26",
    ),
    "7": (
        "00 90,90 39", "00 80,80 39,15 95", "13 10,10 80,80 49", "12 10,10 80,80 49,25 85", "01 41 80,80 54 49",
        "01 20 51 80,80 39,15 84", "10 60 72 49", "10 70,70 69,35 95", "10 14,11 81,81 55 59", "11 50 71 55 39,16 95",
    ),
    "8": (
        "71 40 12 44 87 49 07 44 81", "40 12 44 72 40,44 07 49 87 44", "70 30 12 56 68 29 17 54 90",
        "50 21 33 66 59 18 35 72 50", "60 21 24 67 49 17 45 82", "20 13 66 59 28 44 70",
    ),
    "9": (
        "81 40 02 24 63 81,81 79", "81 40 02 34 82,80 86 59 18", "71 40 12 24 72,71 39",
        "70 21 03 34 71,71 76 59 28 17", "44 12 40 82 76 39", "80 31 13 44 81,81 65 59",
        "62 50 11 14 53 71,71 78 49 09", "53 24 02 30 71 75 69",
    ),
    "?": (
        "16 75 53 14 07 39 88", "05 84 50 12 06 39 88", "10 19,10 80,14 74,19 89", "00 99,90 09", "10 19,72 16,16 89",
        "09 10,10 56,56 90,90 99", "09 10,10 89,89 80", "19 10,10 71 73 15", "03 09,04 33 49,44 73 99",
        "03 93,06 96", "50 59,05 95", "12 40 82 45 47,49 49", "09 40,40 99,26 76", "00 49,49 90", "81 30 05 39 88",
        "00 08 49 88 80", "10 19,10 80,14 64", "19 10,10 71 63 15,15 89", "10 19,80 89,14 84",
    ),
}  # fmt: skip
SIZE = 64
_STEPS = np.linspace(0, 1, 7)[:, None] ** np.arange(4)
_CATMULL_ROM = _STEPS @ np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2


def curve(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """The points of a smooth curve through `points`."""
    padded = np.vstack([points[:1], points, points[-1:]])
    return np.vstack([_CATMULL_ROM @ padded[index : index + 4] for index in range(len(points) - 1)])


def draw_line(ink: NDArray[np.uint8], points: NDArray[np.float64], pen: int, darkness: int = 255) -> None:
    """Draw a line through `points` into `ink`. `pen` is its width in pixels."""
    cv2.polylines(ink, [(points * 16).astype(np.int32)], False, darkness, pen, cv2.LINE_AA, 4)


def draw_sign(sign: str, random: np.random.Generator) -> NDArray[np.uint8]:
    """A random picture of the sign, drawn with the thinnest pen. Curves that share a point stay joined."""
    way = WAYS[sign][random.integers(len(WAYS[sign]))]
    scale = np.array([random.uniform(2.2, 4.2), 5])
    moved = {at: np.array([int(at[0]), int(at[1])]) + random.normal(0, 0.4, 2) for at in way.replace(",", " ").split()}
    ink = np.zeros((SIZE, SIZE), np.uint8)
    for stroke in way.split(","):
        points = np.array([moved[at] for at in stroke.split()]) + random.normal(0, 0.12, 2)
        if len(points) == 2:
            points = np.array([points[0], points.mean(0) + random.normal(0, 0.2, 2), points[1]])
        draw_line(ink, curve(points) * scale + 9, 1)
    return ink
