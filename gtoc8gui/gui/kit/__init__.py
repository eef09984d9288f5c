"""Parts that every view is made of: colours, icons, wording, forms and plots."""
