"""Polls pygame's events, as a program for luma's emulator may."""

import os
import sys

from luma.emulator.device import pygame as window
from PIL import Image
from probe import box

os.environ["SDL_VIDEODRIVER"] = "none-such"
device = window(scale=3)
box(device)
print("pygame" in sys.modules)
device._pygame.event.get()

import pygame  # noqa: E402

pygame.event.post(pygame.event.Event(pygame.QUIT))
print(len(pygame.event.get(pygame.QUIT)), pygame.key.get_pressed()[pygame.K_UP])
print(device.scale, device.to_surface(Image.new("1", device.size)).get_size())
