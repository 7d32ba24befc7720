"""What a drive means, whatever solves the sley: its travel, its beat-up, and their doubts."""
