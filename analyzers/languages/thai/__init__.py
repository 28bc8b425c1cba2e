"""Thai: typing variants, word breaks, the parts of compounds, and the keyboard."""
