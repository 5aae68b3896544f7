"""What each table is: its header, its role, its ends or its key."""
