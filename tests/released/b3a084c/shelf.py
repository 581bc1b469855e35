class Book:
    def __init__(self, pages):
        self.pages = pages

    def thicken(self, more):
        self.pages += more

    def sheets(self):
        return (self.pages + 1) // 2


class Shelf:
    def __init__(self, room):
        self.room = room
        self.books = []

    def put(self, book):
        if len(self.books) >= self.room:
            return False
        self.books.append(book)
        return True

    def count(self):
        return len(self.books)


def leaflet(folds):
    return Book(folds * 2)


def thicker(one, other):
    return one.pages > other.pages


def glue(one, other):
    one.pages += 1
    return other.pages


def catalogue_number(book):
    return book.pages % 7
