"""The running window: its menus, start page and case page."""
