"""A folder for each name in `StrategyName`; docs/strategies.md says what it must hold."""
