"""From a chart to SVG, to PNG, or to Matplotlib's axes.

Pages are drawn without Matplotlib, which takes longer to import than a match takes to run.
"""
