mod images;
mod packages;
