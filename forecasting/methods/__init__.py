"""The forecasting methods. `catalogue.METHODS` names them all."""
