"""The page that the window opens on, and the forms of the templates."""

from zero_gui.welcome.page import WelcomePage
from zero_gui.welcome.template_form import TemplateForm

__all__ = ["TemplateForm", "WelcomePage"]
