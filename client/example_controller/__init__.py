"""An example of a controller that drives optical switches with Bandway. Start at controller.py."""
