mod clips;
mod databases;
mod levels;
mod materials;
