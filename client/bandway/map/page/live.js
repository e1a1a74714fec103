// Keeps a served page up to date, and says when it is not. live_map.h has the server's side.

const POLL_MS = 200;
// Between two drawings of traffic that comes and goes. A change to the links is drawn at once.
const DRAW_MS = 500;
const SILENCE_MS = 3000; // After which a server that does not answer is taken to be gone.
const GIVE_UP_MS = 30e3;

class LiveFeed {
  #page;
  #cursor;
  #daemon;
  #samples = [];
  #heard; // When the server last answered.
  #stale = null; // Or `since` when, `what` is wrong, and the server's `why`.
  #lastDrawn = -Infinity;
  #drawAt = Infinity;
  #wake = () => {};

  // `page.take(news)` brings the model up to date, and `page.draw()` shows the model.
  constructor(live, page) {
    this.#page = page;
    this.#note(live);
    byId("live").hidden = byId("pulse").hidden = false;
    byId("panel").removeAttribute("aria-live"); // It would never stop talking.
    byId("spans").addEventListener("change", () => this.#showCharts());
    // A hidden tab's timers may fire only once a minute.
    document.addEventListener("visibilitychange", () => this.#wake());
    this.#showStatus();
    this.#showCharts();
    setInterval(() => this.#stale && this.#showCharts(), 1000);
    this.#run();
  }

  async #run() {
    for (let failures = 0;;) {
      await new Promise((resolve) => {
        this.#wake = resolve;
        setTimeout(resolve, POLL_MS);
      });
      const news = await this.#ask();
      failures = news ? 0 : failures + 1;
      if (failures > 1) this.#loseServer(); // One may be a connection that was closed as idle.
      try {
        if (news) this.#take(news);
        this.#drawIfDue();
      } catch (error) {
        reportError(error);
        this.#cursor = "";
        this.#goStale("The page could not show an update.", `${error}`);
      }
      this.#showStatus();
    }
  }

  // Null, if there is no answer.
  async #ask() {
    const silence = setTimeout(() => this.#loseServer(), SILENCE_MS);
    try {
      const signal = AbortSignal.timeout(GIVE_UP_MS);
      const response = await fetch(`news?after=${this.#cursor}`, { signal });
      return response.ok ? await response.json() : null;
    } catch {
      return null;
    } finally {
      clearTimeout(silence);
    }
  }

  #take(news) {
    // Another release has other scripts.
    if (news.network && news.network.version !== network.version) return location.reload();
    this.#note(news.live);
    if (news.live.samples.length > 0) this.#showCharts();
    if (!news.paths) return;
    const linkStates = () => linksNotUp.map((link) => `${link.name} ${conditionOf(link)}`).join();
    const before = linkStates();
    this.#page.take(news);
    const isUrgent = news.network || linkStates() !== before;
    this.#drawAt = isUrgent ? 0 : this.#lastDrawn + DRAW_MS;
  }

  #drawIfDue() {
    if (performance.now() < this.#drawAt) return;
    [this.#lastDrawn, this.#drawAt] = [performance.now(), Infinity];
    this.#page.draw();
  }

  #note({ cursor, daemon, stale, samples }) {
    const now = Date.now();
    [this.#cursor, this.#daemon, this.#heard] = [cursor, daemon, now];
    this.#stale = stale && {
      since: Math.min(this.#stale?.since ?? now, now - stale.age),
      what: "The map is not following the daemon.",
      why: stale.why,
    };
    if (samples.length === 0) return;
    const fresh = samples.map(([age, interval, placed, blocked, oeoPorts, oooPorts]) => (
      { end: now - age, interval, placed, blocked, oeoPorts, oooPorts }
    ));
    const isKept = ({ end }) => end > now - HOUR_MS && end < fresh[0].end;
    this.#samples = [...this.#samples.filter(isKept), ...fresh];
  }

  #goStale(what, why) {
    this.#stale = { since: this.#stale?.since ?? this.#heard, what, why };
    this.#showStatus();
  }

  #loseServer() {
    this.#goStale(
      "The map's server does not answer.",
      "This page goes on by itself once “bandway map --serve” is back at this address.",
    );
  }

  #showStatus() {
    const stale = this.#stale;
    const trouble = troubleInBrief();
    document.body.classList.toggle("stale", Boolean(stale));
    const title = [stale ? "Stale" : trouble, pageTitle()].filter(Boolean).join(" · ");
    if (document.title !== title) document.title = title;
    show(byId("pulse"), stale ? "Stale" : "Live");
    byId("pulse").title = `${stale ? "Last heard" : "Following"} ${this.#daemon}`;
    show(byId("staleness"), stale && staleNotice(stale));
    show(byId("alarm"), trouble && element("a", { href: "#", title: "Overview" }, trouble));
  }

  #showCharts() {
    const span = Number(byId("spans").querySelector(":checked").value) * 60e3;
    show(byId("charts"), charts(this.#samples, span, Date.now()));
  }
}

function staleNotice({ since, what, why }) {
  const then = new Date(since);
  const isToday = then.toDateString() === new Date().toDateString();
  const time = isToday ? then.toLocaleTimeString() : then.toLocaleString();
  const sentence = (text) => text.replace(/^./, (it) => it.toUpperCase()).replace(/\.?$/, ".");
  return [
    element("b", {}, `Stale since ${time}. ${what}`),
    why.split("\n").map((line) => element("p", {}, sentence(line))),
  ];
}

// Such as "1 link down · 2 circuits out", or nothing.
function troubleInBrief() {
  const down = linksNotUp.filter((link) => link.state === "down").length;
  const { down: out, unprotected } = circuitCounts;
  return [
    down > 0 && `${plural(down, "link")} down`,
    out > 0 && `${plural(out, "circuit")} out`,
    unprotected > 0 && `${formatted(unprotected)} unprotected`,
  ].filter(Boolean).join(" · ");
}
