from clock import waiting_time, wrap


class Timetable:
    def __init__(self):
        self.departures = []

    def add(self, minute: int) -> None:
        self.departures.append(wrap(minute))

    def count_within(self, now: int, limit: int) -> int:
        count = 0
        for departure in self.departures:
            if waiting_time(now, departure) <= limit:
                count += 1
        return count
