"""The game as one object in all players' variables: its payoffs, its rows and its bounds."""
