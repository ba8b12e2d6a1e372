"""Fits a frame of text to a display with fewer rows, by closing its gaps or splitting it in pages.

``screen`` separates a frame's ink from its highlights and rules, and ``lines`` finds the lines in
that ink. ``layout`` gives each line its rows, and ``merge`` shrinks a line that has too few.
``turning`` chooses the page to show, and ``pages`` runs all of these steps for each frame.
"""
