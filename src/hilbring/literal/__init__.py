"""The paper's algebra A{S_n}: a slow second engine that shares no product code with the first."""
