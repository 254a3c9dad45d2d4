"""The forecasting methods. `catalogue` names them all."""
