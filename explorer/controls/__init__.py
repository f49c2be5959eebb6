"""The sidebar and the widgets. Controls write to the state, and follow it."""
