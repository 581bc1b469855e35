class Book {
  constructor(pages) {
    this.pages = pages;
  }

  thicken(more) {
    this.pages += more;
  }

  sheets() {
    return Math.floor((this.pages + 1) / 2);
  }
}

class Shelf {
  constructor(room) {
    this.room = room;
    this.books = [];
  }

  put(book) {
    if (this.books.length > this.room) {
      return false;
    }
    this.books.push(book);
    return true;
  }

  count() {
    return this.books.length;
  }
}

function leaflet(folds) {
  return new Book(folds * 2);
}

function thicker(one, other) {
  return one.pages > other.pages;
}

function glue(one, other) {
  one.pages += 1;
  return other.pages;
}
