from sage_dyons.support.limits.cache import BoundedCache


def test_cache_drops_what_was_used_longest_ago():
    cache = BoundedCache(10)
    for key in "abc":
        cache.put(key, key.upper(), 4)
        cache.get("a")
    cache.put("huge", "H", 11)
    assert [cache.get(key) for key in ("a", "b", "c", "huge")] == ["A", None, "C", None]
