"""Ways to look at a simulated module: pictures, films, text art and a listing of commands."""
