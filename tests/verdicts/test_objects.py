"""Linked lists, trees and cyclic graphs as arguments and results."""

import json

import pytest

from ruler import api

REVERSE = {
    "a.py": """
        def reverse(head: "ListNode") -> "ListNode":
            done = None
            while head is not None:
                rest = head.next
                head.next = done
                done = head
                head = rest
            return done
        """,
    "a.cpp": """
        ListNode* reverse(ListNode* head) {
            ListNode* done = nullptr;
            while (head != nullptr) {
                ListNode* rest = head->next;
                head->next = done;
                done = head;
                head = rest;
            }
            return head;
        }
        """,
}
RING = {
    "a.py": """
        class Link:
            def __init__(self):
                self.label = 0
                self.after = None

        def skip(link: Link) -> Link:
            link.after = link.after.after
            return link
        """,
    "a.js": """
        class Link { constructor() { this.label = 0; this.after = null; } }
        function skip(link) {
          link.after = AFTER;
          return link;
        }
        """,
    "tests.json": json.dumps(
        [{"entry": "skip", "args": [{"label": 1, "after": {"label": 1, "after": {"$ref": "#/0"}}}]}]
    ),
}


def test_a_linked_list_is_spelt_flat(write):
    write(REVERSE | {"tests.json": '[{"args": [[1, 2, 3]]}]'})
    result = api.repair("a.py", "a.cpp", tests="tests.json")
    assert "[3, 2, 1]" in result.divergence.message
    assert (result.status, result.suspects[0]) == ("repaired", 9) and "return done;" in result.repaired


@pytest.mark.parametrize(("other", "status"), [("root.right", "agrees"), ("root.left", "diverges")])
def test_trees_are_generated(write, other, status):
    java = "class A { static int depth(TreeNode root) { return root == null ? 0 : 1 + Math.max(%s); } }"
    source = "def depth(root: TreeNode):\n"
    source += "    return 0 if root is None else 1 + max(depth(root.left), depth(root.right))"
    write({"a.py": source, "A.java": java % f"depth(root.left), depth({other})"})
    assert api.locate("a.py", "A.java").status == status


@pytest.mark.parametrize(("after", "status"), [("link.after.after", "agrees"), ("null", "diverges")])
def test_a_cycle_is_passed_and_compared(write, after, status):
    write(RING | {"a.js": RING["a.js"].replace("AFTER", after)})
    assert api.locate("a.py", "a.js", tests="tests.json").status == status
