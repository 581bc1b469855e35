import contextlib
import subprocess
import sys
import threading

from shop import Level, Point, Stack, apply, drain, gcd, norm, rank

assert gcd(12, 18) == gcd(12, b=18) == 6
drain([1, 2])
rank(Level.HIGH)
point = Point(1, 2)
point.x = 4
norm(point)
apply(abs)

stack = Stack([7])
stack.pop()
with contextlib.suppress(IndexError):
    stack.pop()
stack.push(3)
other = Stack([8])
other.push(9)
stack.absorb(other)
assert stack.size == 3
Stack.of(5).push(6)

thread = threading.Thread(target=gcd, args=(9, 6))
thread.start()
thread.join()
subprocess.run([sys.executable, "-c", "import shop; shop.gcd(8, 4)"], check=True)
