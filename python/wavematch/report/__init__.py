"""Figures and the HTML page. Matplotlib and Jinja load when one is made."""

from .api import overview_png, report_html, write_report

__all__ = ["overview_png", "report_html", "write_report"]
