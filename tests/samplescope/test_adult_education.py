import numpy as np
import pandas as pd
import pytest

from samplescope.examples.adult_education import MOST_COURSES, adult_education, true_share


def test_asking_about_more_courses_reveals_more_of_the_same_adults():
    few, many = adult_education(asked=2), adult_education(asked=5)
    assert few.courses.equals(many.courses)
    assert (many.job_related - few.job_related).between(0, 3).all()
    assert few.weight.sum() == pytest.approx(2_000_000)


@pytest.mark.parametrize("bunching", [0, 0.3, 0.9])
def test_asking_about_every_course_finds_the_true_share(bunching):
    adults = pd.concat(adult_education(MOST_COURSES, bunching, seed) for seed in range(40))
    assert np.mean(adults.job_related > 0) == pytest.approx(true_share(bunching), abs=0.006)
