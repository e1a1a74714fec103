"""An open page of the live map, through a failover."""

import signal

from support.browser import Browser
from support.daemon import wait_until
from support.live_map import LiveMap
from support.replicas import leader_of


def test_the_page_goes_on_with_the_new_leader(start_pair, request):
    old, new = start_pair(log_bytes=1 << 20)  # So that the standby skips nothing.
    (lightpath,) = old.compute("Oslo", "Rome").lightpaths
    browser = Browser()
    request.addfinalizer(browser.driver.quit)
    with LiveMap(f"{new.target},{old.target}") as site:
        browser.open(site.url, f"#lightpath={lightpath.id}")
        browser.press("+")
        first, places = site.news(), browser.places()
        assert first["live"]["daemon"] == old.target

        with new.frozen():  # Or it might lead before the page has said that nobody does.
            old.stop(signal.SIGKILL)
            wait_until(lambda: old.target in browser.texts("#staleness")[0])
        leader_of(new).call(
            "SetLinkState", links=lightpath.segments[0].links[:1], state="LINK_STATE_DOWN"
        )
        browser.wait_for_revision(new)
        wait_until(lambda: browser.texts("#pulse") == ["Live"])
        assert browser.texts("#panel .state") == ["It is down."]
        assert browser.places() == places
        news = site.news(first)
        assert news["live"]["daemon"] == new.target
        assert "network" not in news  # It has resumed.
    assert browser.complaints() == []
