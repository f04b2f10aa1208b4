"""Panels, menus, the overlay, tools and preferences."""
