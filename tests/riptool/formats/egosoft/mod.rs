mod ships;
