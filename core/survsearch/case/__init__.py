"""What people told us: the only thing that is saved."""
