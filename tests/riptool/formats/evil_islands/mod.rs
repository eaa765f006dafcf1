mod figures;
mod maps;
