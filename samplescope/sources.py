"""The texts that the pages implement, as Markdown."""

KRAPAVICKAITE = (
    "Source: D. Krapavickaitė (2009), *Estimation of Some Proportion in a Clustered Population*."
)
SIERADZKI_ZIELINSKI = (
    "Source: D. Sieradzki and W. Zieliński (2017), *Sample allocation in estimation of proportion "
    "in a finite population divided among two strata*, Statistics in Transition 18(3), 541–548."
)
WATERLOO = (
    "Source: University of Waterloo, STAT 332 course notes, Figure 2.16, *One-Stage EPSWOR of "
    "Unequal-Sized Clusters*."
)
HOSSAINI_ROKNABADY = (
    "Source: M. Hossaini and A. R. Roknabady, on estimating subpopulation parameters in one-stage "
    "cluster sampling."
)
HEO = (
    "Source: Heo (2017), *Variance estimation for distribution rate in stratified cluster "
    "sampling with missing values*, after Rao and Shao (1992)."
)
