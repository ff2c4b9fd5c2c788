from hypothesis import given
from hypothesis import strategies as st

from bridge.site.hierarchy import HierarchyPath, SiteHierarchy


def test_each_parent_gives_a_path_and_the_shortest_leads():
    hierarchy = SiteHierarchy({"fuel": ["solid"], "solid": ["coal"], "rock": ["coal"], "coal": []})
    assert hierarchy.find_paths("coal") == ([HierarchyPath(["rock"]), HierarchyPath(["fuel", "solid"])], False)


def test_a_cycle_gets_one_top_and_what_hangs_on_it_gets_none():
    hierarchy = SiteHierarchy({"leaf": [], "a": ["b"], "b": ["c"], "c": ["a", "leaf"]})
    assert hierarchy.tops == ["a"]
    assert hierarchy.find_paths("leaf") == ([HierarchyPath(["a", "b", "c"])], False)


def test_a_concept_broader_than_itself_is_a_top():
    assert SiteHierarchy({"a": ["a"]}).tops == ["a"]


def test_a_long_path_shows_its_top_and_its_last_steps():
    chain = SiteHierarchy({str(n): [str(n + 1)] for n in range(10_000)} | {"10000": []})
    assert chain.find_paths("10000") == ([HierarchyPath([str(n) for n in range(9988, 10_000)], top="0")], False)


def test_paths_that_double_at_each_level_are_cut_short():
    ladder = {f"{side}{n}": [f"a{n + 1}", f"b{n + 1}"] if n < 60 else [] for n in range(61) for side in "ab"}
    paths, more = SiteHierarchy(ladder).find_paths("a60")
    assert (len(paths), more) == (8, True)


@given(st.lists(st.lists(st.sampled_from("abcdefgh"), unique=True, max_size=3), min_size=8, max_size=8))
def test_every_concept_is_a_top_or_has_a_true_path_from_one(lists):
    children = dict(zip("abcdefgh", lists, strict=True))
    hierarchy = SiteHierarchy(children)
    for key in children:
        paths, _ = hierarchy.find_paths(key)
        assert bool(paths) != (key in hierarchy.tops)
        for steps, _ in paths:
            assert steps[0] in hierarchy.tops
            assert all(below in children[above] for above, below in zip(steps, [*steps[1:], key], strict=True))
