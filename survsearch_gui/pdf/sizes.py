"""The one type scale, and the one set of rules and gaps, of everything on paper.

Lengths are in pixels of a 96th of an inch, so type of 12 pixels is 9 points.
"""

# The sizes of type.
TITLE_PX = 20  # a page's title, and the plan's three figures
LARGE_PX = 14  # headings, and the five lines that a crew reads in a moving cockpit
BODY_PX = 12
MEDIUM_PX = 11  # tables and labelled lines; a chart's labels have this size too
SMALL_PX = 10  # waypoints, captions and the appendix
FINE_PX = 9  # the footer, and credits

LINE_SPACING = 1.3  # times the size of the type

# The rules. Their weight says what they part, since a printer may have no colour.
TITLE_RULE_PX = 2.0
HEADING_RULE_PX = 0.8  # under a table's header too
ROW_RULE_PX = 0.4
ROW_RULE_COLOUR = "#999999"

# The gaps.
TIGHT_GAP_PX = 2  # between the rows of one table or list
SMALL_GAP_PX = 4  # after a paragraph or a heading
GAP_PX = 8  # after a table or a figure
LARGE_GAP_PX = 16  # between things that stand side by side
