# name/phase/applicationID. The phase may be phase:name, or empty where the dialect
# allows. In the phase, write /, : and % as %2F, %3A and %25.
terraform import epp_launch_application.acme acme.example/sunrise/SR-17
