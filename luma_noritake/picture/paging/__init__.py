"""Fits a frame of text to a display with fewer rows, by closing its gaps or splitting it in pages.

``screen`` separates a frame's ink (its letters and drawings) from highlighted backgrounds and the
sides of boxes. ``lines`` finds the lines in that ink. ``layout`` gives each line its rows on the
display, and ``merge`` shrinks a line that is too tall for them. ``turning`` chooses the page to
show, and ``pages`` runs all of these steps for each frame.
"""
