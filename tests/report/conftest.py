"""A real browser with the network off."""

import pytest


@pytest.fixture
def visit(browser):
    context, trouble = browser.new_context(offline=True), []

    def visit(path, width=1280):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on(
            "request", lambda request: request.url.startswith("http") and trouble.append(request)
        )
        page.goto(path if isinstance(path, str) else path.as_uri())
        return page

    yield visit
    context.close()
    assert not trouble
