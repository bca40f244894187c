import gc

from core.garbage import free_in_steps, no_full_collection


def test_full_collections_wait_until_the_last_block_ends():
    usual = gc.get_threshold()
    first, second = no_full_collection(), no_full_collection()
    first.__enter__()
    with second:
        first.__exit__(None, None, None)  # another thread's, which began earlier
        assert gc.get_threshold()[:2] == usual[:2]
        assert gc.get_threshold()[2] > 10**6
    assert gc.get_threshold() == usual


def test_lists_are_emptied():
    lists = [1, 2], [], [3]
    free_in_steps(*lists)
    assert lists == ([], [], [])
