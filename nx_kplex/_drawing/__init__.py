"""Pictures of groups, with Matplotlib and with Plotly."""
