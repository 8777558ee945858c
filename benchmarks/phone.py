"""A page as a phone sees it: on a desk, at an angle, under a shadow, and a little out of focus."""

import cv2
import numpy as np
from PIL import Image

from mechexam.commands.demo.filling_in import Page

_WIDTH, _HEIGHT = 1944, 2592  # five megapixels


def photograph(page: Page, seed: int) -> Image.Image:
    """A simulated phone photo of the page."""
    chance = np.random.default_rng(seed)
    height, width = page.shape
    corners = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)
    turn = chance.uniform(-0.06, 0.06)
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    seen = (corners - (width / 2, height / 2)) @ rotation * chance.uniform(0.72, 0.87) * _HEIGHT / height
    seen += chance.uniform(-0.035, 0.035, (4, 2)) * _HEIGHT + (_WIDTH / 2, _HEIGHT / 2)
    desk = cv2.resize(chance.normal(chance.uniform(60, 150), 12, (120, 6)).astype(np.uint8), (_WIDTH, _HEIGHT))
    view = cv2.getPerspectiveTransform(corners, seen.astype(np.float32))
    cv2.warpPerspective(page, view, (_WIDTH, _HEIGHT), desk, borderMode=cv2.BORDER_TRANSPARENT)

    light = cv2.resize(chance.uniform(170, 235, (3, 3)), (96, 128), interpolation=cv2.INTER_CUBIC)
    shadow = np.ones_like(light)
    outline = chance.integers((-30, -30), (126, 158), (3, 2)).astype(np.int32)
    cv2.fillConvexPoly(shadow, outline, (chance.uniform(0.55, 0.8),))
    light = (light * cv2.GaussianBlur(shadow, (0, 0), 2)).astype(np.uint8)
    lit = cv2.multiply(desk, cv2.resize(light, (_WIDTH, _HEIGHT)), scale=0.85 / 255)
    lit = cv2.GaussianBlur(lit, (0, 0), chance.uniform(0.8, 1.5))
    noise = np.tile(chance.normal(25, 4, (_HEIGHT // 8, _WIDTH // 8)).astype(np.uint8), (8, 8))
    grey = np.rot90(cv2.add(lit, noise), chance.choice([0, 0, 0, 1, 2, 3]))
    warm = [cv2.convertScaleAbs(grey, alpha=share) for share in (1.0, 0.96, 0.88)]
    return Image.fromarray(cv2.merge(warm))
