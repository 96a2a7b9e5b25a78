import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import expit

from model.household import equations as eq
from model.household import inference
from model.household.epidemic import Epidemic, Exit, setting_of, with_noise

GAMMA, EPSILON = eq.RECOVERY_RATE, eq.ONSET_RATE


def one_band(outside, home):
    """The simple household model of text S1, but for its latent period."""
    contacts = np.array([home / eq.HOUSEHOLD_SCALING, 0, 0, outside]).reshape(4, 1, 1)
    return eq.Places(np.array([[1e30]]), np.ones((1, 1)), np.ones((1, 1)), np.ones(1), contacts)


def growth(places):
    cases = eq.advance(places, eq.seeded(places, np.ones(1)), np.zeros((120, 1))).ravel()
    return np.log(cases[-1] / cases[-2])


@pytest.mark.parametrize(("outside", "home"), [(0.5, 0.4), (0.3, 1.0), (0.2, 0.1)])
def test_growth_follows_the_closed_form(outside, home):
    simple = (outside - 2 * GAMMA + np.sqrt(outside**2 + 4 * outside * home)) / 2
    # A latent period turns the SIR rate s into r, where (r + γ)(1 + r/ε) = s + γ.
    r = growth(one_band(outside, home))
    assert (r + GAMMA) * (1 + r / EPSILON) - GAMMA == pytest.approx(simple, abs=1e-3)


@pytest.mark.parametrize("home", [0.1, 1.0, 5.0])
def test_growth_stops_below_the_threshold_however_much_spreads_at_home(home):
    threshold = GAMMA**2 / (home + GAMMA)
    assert growth(one_band(0.98 * threshold, home)) < 0 < growth(one_band(1.02 * threshold, home))


@pytest.fixture(scope="module")
def setting(england):
    return setting_of(england, {"a": [2e6, 5e6, 9e5, 1e6], "b": [1e6, 3e6, 6e5, 8e5]})


def test_the_thirteen_equations_match_scipy(setting):
    tau, h, phi = 0.3, 0.4, 0.25
    sigma, d = eq.age_profile(setting.contacts, np.array(setting.risks.detectability), 0.3, tau)
    assert d[-1] == pytest.approx(0.9)
    n, (home, school, work, other) = setting.population[0], setting.contacts
    w, o = 1 - 0.8 * phi, 1 - 0.95 * phi
    inside, outside = (
        1.3 * (1 + phi / 4) * home,
        o * school + (0.7 * w + 0.3 * w * o) * work + o * o * other,
    )

    def slopes(_, y):
        s, ef, esd, esu, e_q, df, dsd, dsu, dqf, dqs, uf, us, uq = y.reshape(13, 4)
        forces = (
            (df + dsd + dsu + tau * (uf + us)) @ outside,
            df @ inside,
            tau * uf @ inside,
            dqf @ inside,
        )
        new = np.array(forces) * sigma * s / n
        f, sd, su, q = onsets = EPSILON * np.array([ef, esd, esu, e_q])
        detected = d * [(1 - h) * f, sd, (1 - h) * su, h * f, h * su + q] - GAMMA * np.array(
            [df, dsd, dsu, dqf, dqs]
        )
        undetected = (1 - d) * [f, sd + su, q] - GAMMA * np.array([uf, us, uq])
        return np.vstack([-new.sum(axis=0), new - onsets, detected, undetected]).ravel()

    places = eq.Places(n[None], sigma[None], d[None], np.array([tau]), setting.contacts)
    state = eq.seeded(places, np.array([500.0]))
    expected = solve_ivp(slopes, (0, 90), state[0, :13].ravel(), rtol=1e-9, atol=1e-6).y[:, -1]
    eq.advance(places, state, np.full((90, 1), phi), h)
    np.testing.assert_allclose(state[0, :13].ravel(), expected, rtol=2e-3)


def test_with_no_measures_it_grows_as_an_r_zero_of_2_7_implies(setting):
    sigma, d = eq.age_profile(setting.contacts, np.array(setting.risks.detectability), 0.3, 0.3)
    places = eq.Places(
        setting.population[:1] * 1e20, sigma[None], d[None], np.array([0.3]), setting.contacts
    )
    cases = eq.advance(places, eq.seeded(places, np.ones(1)), np.zeros((60, 1))).sum(axis=(1, 2))
    r = np.log(cases[-1] / cases[-2])
    assert (1 + r / GAMMA) * (1 + r / EPSILON) == pytest.approx(2.7, rel=1e-3)


TRUTH = (
    np.array([[-0.5, -1, 4, 4, 4, 4.0]]),
    np.array([[[0.8, 4, 0, 0, 0.8, 0, -0.5], [1.5, 3, 0, 0, 0.8, 0, -0.5]]]),
)


def test_compliance_quarantine_and_the_icu_trigger_each_save_lives(setting):
    epidemic = Epidemic(setting, *TRUTH, 400)
    plans = Exit(0.2), Exit(0.6), Exit(0.2, quarantine=0.8), Exit(0.2, icu_trigger=True)
    loose, *tighter = (epidemic.deaths_by_age(epidemic.cases(plan)).sum() for plan in plans)
    assert max(tighter) < 0.95 * loose
    assert loose == pytest.approx(
        epidemic.series(epidemic.cases(Exit(0.2)))[:, :, 3].sum(), rel=1e-3
    )


@pytest.mark.slow
def test_the_sampler_recovers_compliance_from_simulated_data(setting):
    epidemic = Epidemic(setting, *TRUTH, 58)
    [observed] = with_noise(
        epidemic.series(epidemic.cases(Exit())), TRUTH[0], np.random.default_rng(1)
    )
    draws = inference.sample(setting, observed, sweeps=3000, chains=2)
    compliance = expit(draws.regional[..., 0]).mean(axis=(0, 1))
    assert compliance == pytest.approx(expit(TRUTH[1][0, :, 0]), abs=0.05)
