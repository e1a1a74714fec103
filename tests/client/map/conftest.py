import pytest
from support.browser import Browser


@pytest.fixture(scope="module")
def chromium():
    browser = Browser()
    yield browser
    browser.driver.quit()


@pytest.fixture
def browser(chromium):
    yield chromium
    chromium.open("about:blank")
    # A live page cannot keep quiet about a server that has gone.
    assert [it for it in chromium.complaints() if "net::ERR_" not in it or "/news?" not in it] == []
