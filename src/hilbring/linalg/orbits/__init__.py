"""Smith forms of matrices with a large group of symmetries, from one relation for each orbit."""
